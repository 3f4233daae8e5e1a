//! Fitting a curve to species against effort, with intervals from resampled surveys.
//!
//! The points of an accumulation curve depend on each other, so the errors of least squares mean
//! nothing. Whole curves are drawn again and refitted instead.

use std::f64::consts::TAU;

use rand_distr::{Distribution, StandardNormal};

use super::expected::{size_is_known, Curve};
use super::height::rarefaction_steps;
use super::least_squares::{solve, Solution};
use super::shapes::{Effort, Shape, Span, Working};
use super::spread::Spread;
use super::{central_range, defined, TOO_FEW_REPLICATES};
use crate::method::bootstrap::bootstrap;
use crate::method::Request;
use crate::numeric::laws::{poisson, Multinomial};
use crate::numeric::{quantile_of_sorted, sample_variance};
use crate::runtime::{paced, Generator};
use crate::sample::counts::Counts;
use crate::sample::estimate::{Estimate, Note, Reason};
use crate::sample::presences::Presences;
use crate::sample::survey::Assemblage;

/// A rarefaction curve is fitted at no more than this many sizes.
const MOST_POINTS: f64 = 100.0;
/// An asymptote this many times the observed count is taken as none.
const UNBOUNDED: f64 = 100.0;

const OWN_CURVE_ONLY: &str = "The interval is for this curve, and leaves out the error of its \
    shape, which is often larger. For intervals that hold, see richness() and accumulation().";

/// Species against effort, and the means of drawing them again.
pub struct Points {
    /// Efforts above 0, in ascending order.
    pub efforts: Vec<f64>,
    /// The species found by each.
    pub species: Vec<f64>,
    /// The most species found.
    pub observed: f64,
    /// The curves of bootstrap samples, or None if there is no survey behind the points.
    replicates: Option<Vec<Vec<f64>>>,
    note: Note,
}

impl Points {
    /// Points that the user recorded.
    pub fn recorded(efforts: &[f64], species: &[f64]) -> Self {
        let mut note = Note::default();
        if species.windows(2).any(|pair| pair[1] < pair[0]) {
            note.add("The count of species dips in places, which a cumulative count cannot do.");
        }
        Points {
            efforts: efforts.to_vec(),
            species: species.to_vec(),
            observed: species.iter().copied().fold(0.0, f64::max),
            replicates: None,
            note,
        }
    }

    /// The rarefaction curve of a survey, at evenly spaced sizes. Where the number of individuals
    /// is unknown, efforts are multiples of the sample.
    pub fn rarefied(sample: &Assemblage, request: &Request) -> Self {
        let counts = &sample.counts;
        let steps = counts.size().min(MOST_POINTS);
        let heights = |sample: &Counts, sizes: &[f64], request: &Request| -> Vec<f64> {
            let (curve, stretch) = (Curve::new(sample, request), sample.size() / counts.size());
            let height = |size: &f64| curve.at(size * stretch).map_or(f64::NAN, |at| at.species);
            sizes.iter().map(height).collect()
        };
        let size = |step: u32| (counts.size() * (f64::from(step) / steps)).round();
        let mut sizes: Vec<f64> = (1..=steps as u32).map(size).collect();
        let mut species = heights(counts, &sizes, request);
        let unknown = species.iter().take_while(|height| height.is_nan()).count();
        sizes.drain(..unknown);
        species.drain(..unknown);
        let mut note = Note::default();
        if unknown > 0 {
            note.add("The start of the curve depends on unknown counts, and was left out.");
        }
        let unit = if size_is_known(counts) { 1.0 } else { counts.size() };
        if unit != 1.0 {
            note.add("Effort is in multiples of the sample, whose size is not known.");
        }
        let replicates = match &sample.table {
            Some(table) if table.units() > 1 && request.nboot > 0 => {
                with_units_reweighted(counts, table, &sizes, &species, request)
            }
            _ => bootstrap(counts, request, |sample, request| heights(&sample, &sizes, request)),
        };
        Points {
            efforts: sizes.iter().map(|size| size / unit).collect(),
            species,
            observed: counts.observed(),
            replicates: Some(replicates.unwrap_or_default()),
            note,
        }
    }

    /// Gives each of `richness` species a new moment of discovery, or none, with the chances that
    /// the points show. Without a finite richness, discoveries are a Poisson process.
    fn rediscovered(&self, richness: f64, rng: &mut Generator) -> Vec<f64> {
        let richness = richness.max(self.observed);
        let mut finite = Multinomial::new(richness.round(), richness);
        let (mut reached, mut found) = (0.0, 0.0);
        let step = |&species: &f64| {
            let gain = f64::max(species - reached, 0.0);
            reached += gain;
            found += if richness.is_finite() { finite.next(gain, rng) } else { poisson(gain, rng) };
            found
        };
        self.species.iter().map(step).collect()
    }
}

/// Curves about the `species` at `sizes`, in each of which every whole unit has a random weight.
/// Drawing units with replacement would turn uniques into duplicates, so the weights act through
/// the first-order effect of each unit. The curves are as far apart as the band of the exact curve.
fn with_units_reweighted(
    counts: &Counts,
    table: &Presences,
    sizes: &[f64],
    species: &[f64],
    request: &Request,
) -> Result<Vec<Vec<f64>>, Reason> {
    let (spread, units) = (Spread::new(counts, Some(table), false, request)?, counts.size());
    let effects = request.run.map(sizes.len(), |i| {
        let steps = rarefaction_steps(&spread, sizes[i]).0;
        let drawn: f64 = spread.effects_of_units(&steps).iter().flatten().map(|e| e * e).sum();
        let error = spread.error(&steps);
        let scale = (error.below + error.above) / (2.0 * request.z() * drawn.sqrt());
        Vec::from_iter(steps.iter().map(|step| if drawn > 1e-20 { step * scale } else { 0.0 }))
    });
    Ok(request.run.map(request.nboot, |replicate| {
        let rng = request.child(replicate).seed.rng();
        let weights: Vec<f64> = StandardNormal.sample_iter(rng).take(table.units()).collect();
        let mean = weights.iter().sum::<f64>() / units;
        let mut gained = vec![0.0; spread.visited().len()];
        for occupied in paced(table.species()) {
            gained[spread.place(occupied.len())] +=
                occupied.iter().map(|&unit| weights[unit as usize] - mean).sum::<f64>();
        }
        let change =
            |effect: &Vec<f64>| effect.iter().zip(&gained).map(|(a, b)| a * b).sum::<f64>();
        species.iter().zip(&effects).map(|(height, effect)| height + change(effect)).collect()
    }))
}

/// One curve fitted to some points.
pub struct Fit {
    /// The asymptote, as an estimate of richness.
    pub richness: Estimate,
    /// The published parameters.
    pub parameters: Vec<Estimate>,
    /// The root mean squared residual.
    pub rmse: f64,
    /// The log-likelihood, as if the residuals were independent and normal.
    pub loglik: f64,
    /// Akaike's criterion on that log-likelihood.
    pub aic: f64,
    /// The fitted curve, and then that of each replicate; empty if there is no fit.
    pub curves: Vec<Working>,
}

impl Fit {
    /// Fits `shape`, or says why it cannot be.
    pub fn new(shape: &Shape, points: &Points, request: &Request) -> Self {
        Self::attempt(shape, points, request).unwrap_or_else(|reason| Fit {
            richness: Estimate::undefined(&reason).after(points.note.clone()),
            parameters: vec![Estimate::undefined(&reason); shape.parameters.len()],
            rmse: f64::NAN,
            loglik: f64::NAN,
            aic: f64::NAN,
            curves: Vec::new(),
        })
    }

    fn attempt(shape: &Shape, points: &Points, request: &Request) -> Result<Self, Reason> {
        let size = shape.parameters.len();
        if points.observed == 0.0 {
            return Err("No species were observed, so there is no curve to fit.".into());
        }
        if points.efforts.chunk_by(|a, b| a == b).count() <= size {
            return Err(format!("This curve needs at least {} distinct efforts.", size + 1).into());
        }
        let span = Span::of(&points.efforts);
        let efforts: Vec<Effort> = points.efforts.iter().map(|&t| span.relative(t)).collect();
        let best = solve(shape, &efforts, &points.species, None);
        if !best.squares.is_finite() {
            return Err("The curve has no finite value at these efforts. Rescale them.".into());
        }
        let limit = |working: &Working| asymptote(shape, working, points.observed);
        let refit = |i: usize| {
            let species = match &points.replicates {
                Some(replicates) => replicates.get(i)?.clone(),
                None => points.rediscovered(limit(&best.working), &mut request.child(i).seed.rng()),
            };
            let Solution { working, squares, .. } = solve(shape, &efforts, &species, Some(&best));
            squares.is_finite().then_some(working)
        };
        let replicates: Vec<_> =
            request.run.map(request.nboot, refit).into_iter().flatten().collect();

        let count = points.efforts.len() as f64;
        // A perfect fit would have an infinite likelihood.
        let rmse = (best.squares / count).sqrt();
        let loglik = -count * (rmse.max(1e-10 * points.observed).ln() + (TAU.ln() + 1.0) / 2.0);
        let draws: Vec<_> = replicates.iter().map(|w| (shape.published)(w, span)).collect();
        let parameter = |(j, value)| recentred(value, draws.iter().map(|d| d[j]), request.conf);
        let richness = richness(shape, &best, replicates.iter().map(limit), points, request);
        Ok(Fit {
            richness: richness.after(points.note.clone()),
            parameters: (shape.published)(&best.working, span)
                .into_iter()
                .enumerate()
                .map(parameter)
                .collect(),
            rmse,
            loglik,
            aic: 2.0 * (size as f64 + 1.0 - loglik),
            curves: [best.working].into_iter().chain(replicates).collect(),
        })
    }
}

/// Infinite if the curve does not level off within reason.
fn asymptote(shape: &Shape, working: &Working, observed: f64) -> f64 {
    let height = working.intercept + working.scale;
    // With a tiny exponent, Chapman and Richards' curve is a power law long before it is high.
    let endless = working.rise[0] < -15.0 && working.scale > 0.0 && height > 1.01 * observed;
    if shape.has_asymptote() && height < UNBOUNDED * observed && !endless {
        height
    } else {
        f64::INFINITY
    }
}

fn richness(
    shape: &Shape,
    best: &Solution,
    draws: impl Iterator<Item = f64>,
    points: &Points,
    request: &Request,
) -> Estimate {
    let observed = points.observed;
    let height = asymptote(shape, &best.working, observed);
    if !shape.has_asymptote() {
        return Estimate::undefined(
            "This curve has no asymptote. Use predict() for the species at a stated effort.",
        );
    }
    if height.is_infinite() {
        return Estimate::undefined(
            "The best curve of this family does not level off, so the data do not determine its \
             asymptote. Use richness(), or predict() for a stated effort.",
        );
    }
    let mut estimate = recentred(height, draws, request.conf);
    if height < observed * (1.0 - 1e-6) {
        estimate.note.add(
            "The asymptote fell below the observed count and was raised to it: this curve levels \
             off too soon.",
        );
    } else if best.at_edge {
        estimate.note.add("The best curve is a limiting form, whose parameters mean little.");
    }
    for number in [&mut estimate.value, &mut estimate.lower, &mut estimate.upper] {
        *number = number.clamp(observed, f64::INFINITY);
    }
    cautioned(estimate)
}

fn cautioned(estimate: Estimate) -> Estimate {
    if estimate.lower.is_nan() {
        estimate
    } else {
        estimate.noting(OWN_CURVE_ONLY)
    }
}

/// The percentile interval of `draws`, moved so that their median falls on `value`: a resampled
/// survey is a little poorer than the real one. Positive quantities are moved by a factor.
fn recentred(value: f64, draws: impl Iterator<Item = f64>, conf: f64) -> Estimate {
    let mut sorted = defined(draws);
    sorted.sort_unstable_by(f64::total_cmp);
    if sorted.len() < 2 {
        return Estimate::without_interval(value, TOO_FEW_REPLICATES);
    }
    let (median, (lower, upper)) =
        (quantile_of_sorted(&sorted, 0.5), central_range(&mut sorted, conf));
    let moved = |limit: f64| match median {
        f64::INFINITY => limit,
        _ if value > 0.0 && lower > 0.0 => value * (limit / median),
        _ => value + (limit - median),
    };
    let estimate = Estimate { lower: moved(lower).min(value), ..Estimate::exact(value) };
    if upper.is_infinite() {
        return Estimate { se: f64::NAN, upper: f64::NAN, ..estimate }
            .noting("Many resampled curves do not level off, so there is no upper limit.");
    }
    Estimate { se: sample_variance(sorted).sqrt(), upper: moved(upper).max(value), ..estimate }
}

/// The height of the first of `curves` at each effort, with an interval from the others.
pub fn predict(
    shape: &Shape,
    curves: &[Working],
    (span, observed): (Span, f64),
    efforts: &[f64],
    conf: f64,
) -> Vec<Estimate> {
    let at = |&effort: &f64| {
        let height = |working: &Working| match effort {
            f64::INFINITY => asymptote(shape, working, observed),
            _ => shape.heights(working, &[span.relative(effort)])[0].clamp(0.0, f64::INFINITY),
        };
        let Some((best, replicates)) = curves.split_first() else {
            return Estimate::undefined("This curve could not be fitted.");
        };
        if !height(best).is_finite() {
            return Estimate::undefined("This curve has no finite height here. Use less effort.");
        }
        let mut estimate = recentred(height(best), replicates.iter().map(height), conf);
        estimate.lower = estimate.lower.clamp(0.0, f64::INFINITY);
        if effort > span.last && estimate.value < observed * (1.0 - 1e-6) {
            estimate.note.add("The curve is below the count already observed: it fits poorly.");
        }
        cautioned(estimate)
    };
    efforts.iter().map(at).collect()
}
