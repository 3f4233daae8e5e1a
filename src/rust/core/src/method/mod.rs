//! What a method is: its description, what it is asked, and the steps that all methods share.

pub mod bootstrap;
pub mod caution;

mod allowance;
mod entry;
mod estimator;
mod group;
mod predictor;
mod request;

pub use allowance::{allowing_for_design, widened_limits, Allowance, Row, Treatment, ONE_CLUSTER};
pub use entry::Entry;
pub use estimator::{Engine, Formula, Method, RawEstimate, Spread};
pub use predictor::{
    prediction_interval, ByEffort, ExpectedCurve, Fitter, Forecast, ForecastFormula, Forecaster,
    Predictor, PredictorEngine,
};
pub use request::Request;
