//! Every method and predictor, in the order that users see them.

use crate::estimators::{calibrated, capture, models, prediction, ratios, richness};
use crate::method::{Method, Predictor};

const METHODS: &[&[Method]] = &[
    richness::METHODS,
    models::methods::METHODS,
    capture::catalogue::METHODS,
    calibrated::METHODS,
    ratios::METHODS,
];

const PREDICTORS: &[&[Predictor]] =
    &[prediction::PREDICTORS, models::methods::PREDICTORS, calibrated::PREDICTORS];

/// Every estimator of richness.
pub fn methods() -> impl Iterator<Item = &'static Method> + Clone {
    METHODS.iter().copied().flatten()
}

/// Every predictor.
pub fn predictors() -> impl Iterator<Item = &'static Predictor> + Clone {
    PREDICTORS.iter().copied().flatten()
}

/// The estimator called `name`.
pub fn method(name: &str) -> Option<&'static Method> {
    methods().find(|method| method.name == name)
}

/// The predictor called `name`.
pub fn predictor(name: &str) -> Option<&'static Predictor> {
    predictors().find(|predictor| predictor.name == name)
}
