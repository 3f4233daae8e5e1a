#' Work on several processes or a cluster
#'
#' By default, work is spread over the threads of one R process. When a \pkg{future} plan is set,
#' [assess()] sends chunks of its trials to the plan's workers, and functions such as [richness()]
#' send chunks of their assemblages. The results, and the state of the random stream afterwards,
#' are exactly those of a single process.
#'
#' * Every worker needs the same version of unseen.
#' * Workers on your own machine share its cores, or `options(unseen.threads)`, among them. On
#'   other machines each uses the cores that [future::availableCores()] allots it.
#' * With \pkg{future.batchtools}, there is one job for each of the plan's `workers`, up to 500.
#'   For Slurm, set `future::plan(future.batchtools::batchtools_slurm, workers = 20)`.
#' * A worker that dies raises an `unseen_error`. Set the plan again before the next call.
#' * Ctrl-C stops the call, but a worker may finish the chunk that it has begun.
#'
#' Sending a chunk takes tens of milliseconds at least, so a plan repays only long calls and
#' assessments of your own R functions. `future::plan("sequential")` turns it off.
#' @examplesIf requireNamespace("future", quietly = TRUE)
#' \donttest{
#' previous <- future::plan(future::multisession, workers = 2)
#' assess(woodland, size = c(10, 20), method = "chao2")
#' future::plan(previous)
#' }
#' @name unseen-workers
NULL

# Spreading work over the workers of a `future` plan. With no plan, it runs here on local threads.
#
# `entry` is an entry point of the core, or another top-level function of the package. It takes
# `settings` last, where `first` is the number of items before its chunk: it must take each item's
# random stream from that numbering. It returns vectors, or named lists of them, in the order of
# the items, and the chunks' vectors are joined end to end.

# `from_core(entry(survey, ..., settings))`. `per_assemblage` names the settings that hold a value
# for each assemblage.
over_assemblages <- function(entry, survey, ..., settings, per_assemblage = NULL) {
  count <- length(survey$assemblage)
  others <- list(...)
  over_chunks(entry, count, settings, function(which, settings) {
    if (length(which) < count) {
      survey <- subset_survey(survey, which)
      settings[per_assemblage] <- lapply(settings[per_assemblage], `[`, which)
    }
    c(list(survey), others, list(settings))
  })
}

# `arguments(which, settings)` lists the arguments of `entry` for the items numbered `which`.
# `user_functions` are any among them whose global variables the workers will need.
over_chunks <- function(entry, count, settings, arguments, user_functions = list()) {
  arguments_for <- function(which, settings) {
    settings$first <- which[1] - 1
    arguments(which, settings)
  }
  if (count < 2 || !has_future_plan()) {
    return(from_core(do.call(entry, arguments_for(seq_len(count), settings))))
  }
  # Launching workers can draw random numbers, and the seed in `settings` must be drawn first.
  force(settings)
  results <- keeping_random_stream(explaining_worker_failure(
    on_workers(entry, count, settings, arguments_for, user_functions)
  ))
  join_chunks(lapply(results, from_core))
}

# Nobody can have set a plan without loading future, so it is never loaded here.
has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

on_workers <- function(entry, count, settings, arguments_for, user_functions) {
  most_workers <- 500
  workers <- min(future::nbrOfWorkers(), count, most_workers)
  # Several chunks to a worker even out the load, but a scheduler would queue each as a job.
  per_worker <- if (inherits(future::plan(), "batchtools")) 1 else 4
  items <- seq_len(count)
  chunks <- split(items, as.integer(((items - 1) * min(workers * per_worker, count)) %/% count))
  caller <- list(host = Sys.info()[["nodename"]], version = getNamespaceVersion("unseen"),
                 threads = settings$threads, share = thread_share(settings$threads, workers))
  needs <- needs_of_functions(user_functions)
  show_progress <- progress_meter(settings$progress)
  on.exit(show_progress(NULL))
  settings$progress <- FALSE

  futures <- lapply(seq_along(chunks), function(i) {
    job <- list(run = run_chunk, entry = entry, arguments = arguments_for(chunks[[i]], settings),
                caller = caller)
    launched <- future::future(
      quote(.unseen_job$run(.unseen_job)), substitute = FALSE, envir = globalenv(), seed = NULL,
      globals = c(list(.unseen_job = job), needs$globals), packages = c("unseen", needs$packages)
    )
    show_progress(max(i - workers, 0) / length(chunks))
    launched
  })
  lapply(seq_along(futures), function(i) {
    result <- future::value(futures[[i]])
    show_progress(max(i, length(chunks) - workers) / length(chunks))
    result
  })
}

# Workers on the caller's machine divide its threads among them.
thread_share <- function(threads, workers) {
  max((threads %||% future::availableCores()) %/% workers, 1)
}

# What a worker does. On another machine it uses the cores that it was allotted there.
run_chunk <- function(job) {
  caller <- job$caller
  if (!identical(getNamespaceVersion("unseen"), caller$version)) {
    abort_input(paste0("A worker has unseen ", getNamespaceVersion("unseen"),
                       ", and this session has ", caller$version, "."),
                "Install the same version on every worker.")
  }
  threads <- if (Sys.info()[["nodename"]] == caller$host) {
    caller$share
  } else {
    min(future::availableCores(), caller$threads)
  }
  job$arguments[[length(job$arguments)]]$threads <- as.double(threads)
  previous <- options(unseen.threads = threads)
  on.exit(options(previous))
  do.call(job$entry, job$arguments)
}

needs_of_functions <- function(functions) {
  needs <- lapply(Filter(Negate(is.primitive), unname(functions)), function(f) {
    future::getGlobalsAndPackages(f, envir = environment(f), globals = TRUE)
  })
  globals <- do.call(c, lapply(needs, function(need) unclass(need$globals)))
  list(globals = globals[!duplicated(names(globals))],
       packages = unique(unlist(lapply(needs, `[[`, "packages"))))
}

join_chunks <- function(parts) {
  fields <- names(parts[[1]])
  if (!is.list(parts[[1]]) || is.null(fields)) {
    return(do.call(c, parts))
  }
  lapply(stats::setNames(nm = fields), function(field) join_chunks(lapply(parts, `[[`, field)))
}

explaining_worker_failure <- function(work) {
  tryCatch(work, error = function(error) {
    if (inherits(error, "unseen_error") || is_time_limit(error)) {
      stop(error)
    }
    abort_input(
      paste("A worker of the future plan died or could not run:", conditionMessage(error)),
      paste("Check that the workers have enough memory and time, and that unseen is installed",
            "there. Then set the plan again, or use future::plan(\"sequential\") to work here.")
    )
  })
}

keeping_random_stream <- function(work) {
  session <- globalenv()
  stream <- session[[".Random.seed"]]
  on.exit(if (is.null(stream)) {
    rm(list = intersect(".Random.seed", names(session)), envir = session)
  } else {
    session[[".Random.seed"]] <- stream
  })
  work
}

# A function that shows the share of the work done, as the core does, and clears it for NULL.
progress_meter <- function(wanted) {
  quiet_until <- Sys.time() + if (wanted) 2 else Inf
  function(done) {
    if (Sys.time() > quiet_until) {
      text <- if (is.null(done)) strrep(" ", 14) else sprintf("Working: %3.0f%%", 100 * done)
      cat("\r", text, if (is.null(done)) "\r", sep = "", file = stderr())
    }
  }
}
