// What Shiny leaves undone: moving between screens, copying, and tying messages to their fields.
"use strict";

$(function () {
  const controls = "input:not([readonly]), textarea, select";

  function describe(field, wrong) {
    const parts = field.find(".problem, .hint").toArray().map((part) => part.id);
    field.toggleClass("wrong", wrong).find(controls)
      .attr({ "aria-describedby": parts.join(" "), "aria-invalid": wrong });
  }
  $(".field").each((_, field) => describe($(field), false));

  $(document).on("shiny:value", ".problem", function (event) {
    const wrong = Boolean(event.value);
    describe($(this).closest(".field"), wrong);
    if (wrong) {
      $(this).closest("details").prop("open", true);
    }
  });

  $(document).on("click", "[data-screen]", function (event) {
    event.preventDefault();
    $(`#screen a[data-value="${this.dataset.screen}"]`).tab("show").trigger("focus");
    const part = document.getElementById(this.dataset.focus);
    part?.focus();
    part?.scrollIntoView();
  });

  // The button is about to go, so the focus moves to where the reply will be.
  $(document).on("click", "[data-choice], [data-again]", function () {
    const screen = $(this).closest(".tab-pane").data("value");
    const input = "choice" in this.dataset ? "choice" : "ask_again";
    $(this).closest(".answer").trigger("focus");
    Shiny.setInputValue(`${screen}-${input}`, this.dataset.choice ?? true, { priority: "event" });
  });

  $(document).on("click", "[data-example]", function () {
    Shiny.setInputValue("data-example", this.dataset.example, { priority: "event" });
  });

  // Shiny enforces the limit on the server, but gives no remedy and keeps the old data on show.
  $("input[type=file]").on("change", function () {
    const most = Number($(this).closest("[data-most-bytes]").data("most-bytes"));
    if (this.files[0]?.size > most) {
      Shiny.setInputValue("data-too_large", true, { priority: "event" });
    }
  });

  // On a narrow screen the answer is below the form, out of sight.
  function showAnswer(screen) {
    const answer = screen.find(".result")[0];
    const target = screen.find(".field.wrong:visible")[0] || answer;
    const stacked = answer.offsetLeft === screen.find(".form")[0].offsetLeft;
    if (stacked || target !== answer) {
      target.scrollIntoView({ block: target === answer ? "start" : "nearest" });
    }
  }

  // Waits for the server's reply to what was just done, which may be a message beside a field.
  let awaited = null;
  $(document).on("click", ".form button", function () {
    awaited = $(this).closest(".tab-pane");
  });
  $(document).on("change", "input[type=file]", function () {
    awaited = $(this).closest(".tab-pane");
  });
  $(document).on("input", ".form textarea, .form input[type=text]", function () {
    awaited = null;
  });
  $(document).on("shiny:value", ".answer", function () {
    const screen = awaited;
    awaited = null;
    if (screen) {
      setTimeout(() => showAnswer(screen));
    }
  });

  $(document).on("keydown", ".form input[type=text]", function (event) {
    if (event.key === "Enter") {
      $(this).trigger("change").closest(".form").find(".submit").trigger("click");
    }
  });

  // The clipboard is closed to pages served without HTTPS, so the fallback selects the code.
  $(document).on("click", "[data-copy]", async function () {
    const code = document.getElementById(this.dataset.copy);
    const status = $(this).siblings(".copied");
    try {
      await navigator.clipboard.writeText(code.textContent);
      status.text("Copied.");
    } catch {
      code.closest("details").open = true;
      window.getSelection().selectAllChildren(code);
      status.text(document.execCommand("copy") ? "Copied." : "Selected below: copy it from there.");
    }
  });
  $(document).on("shiny:value", "pre", function () {
    $(this).closest(".result").find(".copied").text("");
  });

  $(document).on("shiny:disconnected", function () {
    $(".disconnected").show();
  });
});
