//! Estimators applied again and again along an order, with no more of the sample than they need.

use crate::estimators::richness::COMMONEST_MISSED;
use crate::method::{Engine, Method, Request};
use crate::sample::counts::{Class, Counts, Sampling};
use crate::sample::estimate::Reason;
use crate::sample::statistics::{Statistics, SINGLE_CLASSES};
use crate::sample::survey::Assemblage;

/// A larger cut-off saves nothing over keeping every count.
const DEEPEST_CUTOFF: f64 = 100.0;
const FIXED_JACKKNIVES: [&str; 5] =
    ["jackknife1", "jackknife2", "jackknife3", "jackknife4", "jackknife5"];

/// How much of a sample an estimator looks at, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Detail {
    /// The number of species, and the frequency counts up to this one.
    Rare(usize),
    /// All the frequency counts.
    Counts,
    /// The presences too.
    Table,
}

impl Detail {
    /// What the point estimate of `method` needs. A formula says itself when it lacks a count, so
    /// it is tried on a sample whose common species are hidden.
    fn of(method: &Method, request: &Request) -> Self {
        let cutoff = if method.uses_cutoff { request.cutoff } else { 0.0 };
        let depth = cutoff.clamp(SINGLE_CLASSES.into(), DEEPEST_CUTOFF);
        match (method.name, method.engine) {
            ("observed", _) => Detail::Rare(0),
            ("bootstrap", _) => Detail::Rare(COMMONEST_MISSED),
            (_, Engine::Custom { .. }) => Detail::Table,
            _ => {
                let units = Sampling::Incidence { units: 2.0 * DEEPEST_CUTOFF };
                let trial = Counts::from_frequencies(&[9.0, 8.0, 6.0, 4.0, 3.0, 2.0], units);
                match method.point(&trial.with_above(1e9, depth).into(), request) {
                    Ok(_) => Detail::Rare(depth as usize),
                    Err(_) => Detail::Counts,
                }
            }
        }
    }
}

/// For an estimator that is D plus a weighted sum of f_1, f_2, ..., its weights in a sample of
/// `units` units. They are the same in every order, and slower to find than to apply.
fn linear_weights(method: &Method, units: f64, request: &Request) -> Option<Vec<f64>> {
    let sample = Counts::from_frequencies(&[1.0], Sampling::Incidence { units });
    match (method.name, method.engine) {
        _ if units < 2.0 => None,
        ("observed", _) => Some(Vec::new()),
        ("bootstrap", _) => {
            Some((1..=COMMONEST_MISSED).map(|k| sample.miss_probability(k as f64)).collect())
        }
        (name, Engine::Delta(formula)) if FIXED_JACKKNIVES.contains(&name) => {
            let slopes = formula(&Statistics::value_only(&sample), request).ok()?.gradient;
            Some(slopes[1..=SINGLE_CLASSES as usize].to_vec())
        }
        _ => None,
    }
}

/// The estimators of one curve.
pub(super) struct Tracer<'a> {
    methods: &'a [&'static Method],
    /// The most that any of them needs.
    pub(super) detail: Detail,
    /// For each size and then each method, its [`linear_weights`]; empty for abundance data.
    weights: Vec<Option<Vec<f64>>>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(
        methods: &'a [&'static Method],
        whole: &Counts,
        sizes: &[f64],
        request: &Request,
    ) -> Self {
        let detail = methods.iter().map(|method| Detail::of(method, request)).max();
        let units = if whole.sampling().units().is_some() { sizes } else { &[] };
        let weights_at =
            |&units: &f64| methods.iter().map(move |method| linear_weights(method, units, request));
        Tracer {
            methods,
            detail: detail.unwrap_or(Detail::Rare(0)),
            weights: units.iter().flat_map(weights_at).collect(),
        }
    }

    /// The estimate of the method numbered `method` for `part`, whose size is the one numbered
    /// `size`.
    #[inline]
    pub(super) fn estimate(
        &self,
        method: usize,
        size: usize,
        part: &Assemblage,
        request: &Request,
    ) -> Result<f64, Reason> {
        let counts = &part.counts;
        match self.weights.get(size * self.methods.len() + method) {
            Some(Some(weights)) if counts.observed() > 0.0 && !part.design.is_declared() => {
                let term =
                    |class: &Class| Some(class.f * weights.get(class.k as u32 as usize - 1)?);
                Ok(counts.observed()
                    + counts.classes().iter().map_while(term).sum::<f64>().max(0.0))
            }
            _ => self.methods[method].point(part, request),
        }
    }
}
