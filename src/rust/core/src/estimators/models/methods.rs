//! The models as methods of `richness()` and `predict_new()`, with the default [`Options`].

use super::catalogue::{Inference, Options, MODELS};
use super::report::Analysis;
use crate::method::{Engine, Method, Predictor, PredictorEngine, Request};
use crate::sample::estimate::Reason;
use crate::sample::survey::{Assemblage, Needs};

fn analyse<'a, const ROW: usize>(
    assemblage: &'a Assemblage,
    request: &Request,
) -> Result<Analysis<'a>, Reason> {
    Analysis::new(&MODELS[ROW], &assemblage.counts, request.cutoff, &Options::DEFAULT)
}

const fn random_on(inference: Inference) -> Option<Needs> {
    match inference {
        Inference::Bootstrap => Some(Needs::Both),
        _ => None,
    }
}

const fn method<const ROW: usize>() -> Method {
    let model = &MODELS[ROW];
    let engine = Engine::Custom {
        point: |assemblage, request| analyse::<ROW>(assemblage, request)?.point(),
        full: |assemblage, request| analyse::<ROW>(assemblage, request)?.richness(request),
    };
    let interval = match model.inference {
        Inference::Profile => "profile likelihood",
        Inference::Bootstrap => "bootstrap percentile",
        Inference::Posterior => "posterior quantiles",
        Inference::NoRichness => "none: the model has no richness",
    };
    let method = Method::new(model.name, model.needs, model.source, engine);
    Method { random_on: random_on(model.inference), ..method.with_interval(interval).with_cutoff() }
}

const fn predictor<const ROW: usize>() -> Predictor {
    let model = &MODELS[ROW];
    let engine = PredictorEngine::Custom(|assemblage, request| {
        Ok(Box::new(analyse::<ROW>(assemblage, request)?))
    });
    let interval = match model.inference {
        Inference::Profile | Inference::NoRichness => "delta method plus sampling variance, log",
        Inference::Bootstrap => "bootstrap plus sampling variance, log",
        Inference::Posterior => "posterior plus sampling variance, log",
    };
    let predictor = Predictor::new(model.name, model.source, engine).with_cutoff();
    Predictor { needs: model.needs, interval, random_on: random_on(model.inference), ..predictor }
}

/// One row for each model. The length in the type keeps this in step with [`MODELS`].
macro_rules! each_model {
    ($row:ident) => {
        each_model!($row: 0 1 2 3 4 5 6 7 8 9 10 11 12)
    };
    ($row:ident: $($index:literal)*) => {
        [$($row::<$index>()),*]
    };
}

/// The rows of the table of richness methods.
pub const METHODS: &[Method; MODELS.len()] = &each_model!(method);

/// The rows of the table of predictors.
pub const PREDICTORS: &[Predictor; MODELS.len()] = &each_model!(predictor);
