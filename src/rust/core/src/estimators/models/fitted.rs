//! What every fitted model can tell, however it was fitted.

use super::family::Edge;
use crate::method::Request;
use crate::sample::estimate::Note;

/// One estimated parameter.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name in the help page.
    pub name: String,
    /// The estimate.
    pub value: f64,
    /// Its standard error, or NaN.
    pub se: f64,
}

impl Parameter {
    /// For a fit on an edge. A parameter that runs off to infinity there stops only at a bound of
    /// the search, so its value means nothing and becomes NaN.
    pub fn unless_runaway(self) -> Self {
        const RUNAWAY: f64 = 1e4;
        let ran_away = self.value.abs() > RUNAWAY && !(0.0..self.value.abs()).contains(&self.se);
        if ran_away {
            return Parameter { value: f64::NAN, se: f64::NAN, ..self };
        }
        self
    }
}

/// The number of unseen species. Infinity means that the data set no bound.
#[derive(Clone, Debug)]
pub struct Unseen {
    /// The estimate.
    pub value: f64,
    /// The standard error of the richness, or NaN.
    pub se: f64,
    /// The lower limit.
    pub lower: f64,
    /// The upper limit.
    pub upper: f64,
    /// Anything unusual in how the limits were found.
    pub note: Note,
}

/// A model of the frequency counts, fitted.
pub trait Fitted: Send + Sync {
    /// The maximised log-likelihood.
    fn loglik(&self) -> f64;

    /// The number of free parameters of the distribution of counts.
    fn size(&self) -> usize;

    /// False if the search gave up short of a maximum.
    fn converged(&self) -> bool;

    /// The edge of the model that the fit is on, if any.
    fn edge(&self) -> Option<Edge> {
        None
    }

    /// The estimated parameters.
    fn parameters(&self) -> Vec<Parameter>;

    /// The chance of each of the ascending `counts`, for a species in the likelihood.
    fn probabilities(&self, counts: &[f64]) -> Vec<f64>;

    /// The number of unseen species; infinite at the boundary.
    fn unseen(&self) -> f64;

    /// The same with its uncertainty.
    fn unseen_with_limits(&self, request: &Request) -> Unseen;

    /// The expected number of new species in each positive, finite effort, with its variance.
    fn new_species(&self, efforts: &[f64], request: &Request) -> Vec<(f64, f64)>;

    /// The expected number alone. A model may have a quicker way to it.
    fn expected_new(&self, effort: f64, request: &Request) -> f64 {
        self.new_species(&[effort], request)[0].0
    }

    /// An upper bound on the log-likelihood that any other parameters could add, if one is known.
    fn certificate(&self) -> Option<f64> {
        None
    }
}
