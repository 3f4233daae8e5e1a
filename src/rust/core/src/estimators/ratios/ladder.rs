//! The ladder of rational curves of Willis and Bunge (2015).

use ndarray::Array1;

use super::regression::{Point, Regression};
use super::series::{RatioFit, Series};
use super::Model;
use crate::numeric::dual::Dual;
use crate::sample::estimate::Reason;

/// The degrees of the numerator and the denominator. The first is the negative binomial.
const RUNGS: [(usize, usize); 8] = [(1, 0), (1, 1), (2, 1), (2, 2), (3, 2), (3, 3), (4, 3), (4, 4)];
const MOST_ROUNDS: usize = 30;
/// Reweighting ends once the unseen species change by no more than this.
const SETTLED: f64 = 1.0;
const POLE_SEARCH_STEPS: u32 = 2000;

const NO_MODEL: &str = "No curve through the ratios of these counts converged to a positive \
    number of unseen species, and no other estimator was put in its place. Use \
    \"ratio_regression\" or \"calibrated\", or try another cut-off.";

/// The simplest curve that fits, with weights that follow from the curve itself.
pub struct Ladder;

impl Model for Ladder {
    const FEWEST_CLASSES: u32 = 6;

    fn fit(series: &Series) -> Result<RatioFit, Reason> {
        let point = |(j, f, next): (f64, f64, f64)| Point { x: j, y: next / f, weight: j.recip() };
        let mut points: Vec<_> = series.pairs().map(point).collect();
        let (mut rung, mut first) = climb(series, &points).ok_or(NO_MODEL)?;
        let (mut latest, mut unseen) = (None::<RatioFit>, 0.0);
        for _ in 0..MOST_ROUNDS {
            let coefficients = &latest.as_ref().unwrap_or(&first).regression.coefficients;
            let species = (series.trusted + unseen).round();
            let refitted = reweigh(&mut points, |j| rung.ratio(coefficients, j).value, species)
                .and_then(|()| climb(series, &points));
            let Some((next, fit)) = refitted else {
                first.description += " It could not be reweighted, so the ratios have weights 1/j.";
                return Ok(first);
            };
            let change = fit.projection.unseen.value - unseen;
            (rung, unseen) = (next, fit.projection.unseen.value);
            if change.abs() <= SETTLED {
                return Ok(fit);
            }
            latest = Some(fit);
        }
        let mut fit = latest.unwrap_or(first);
        fit.description += " Reweighting did not settle, so the estimate is unstable.";
        Ok(fit)
    }
}

/// A ratio of polynomials in (j - `middle`)/`middle`, which keeps their powers near 1.
#[derive(Clone, Copy)]
struct Rung {
    above: usize,
    below: usize,
    middle: f64,
}

impl Rung {
    fn ratio(self, coefficients: &[Dual], j: f64) -> Dual {
        self.polynomial(&coefficients[..=self.above], j) / self.denominator(coefficients, j)
    }

    fn denominator(self, coefficients: &[Dual], j: f64) -> Dual {
        match self.below {
            0 => ((1.0 + j) / (1.0 + self.middle)).into(),
            _ => {
                1.0 + self.polynomial(&coefficients[self.above + 1..], j) * (j / self.middle - 1.0)
            }
        }
    }

    fn polynomial(self, coefficients: &[Dual], j: f64) -> Dual {
        coefficients.iter().rev().fold(0.0.into(), |sum, &c| sum * (j / self.middle - 1.0) + c)
    }

    fn has_pole(self, coefficients: &[Dual], end: f64) -> bool {
        let grid =
            (0..=POLE_SEARCH_STEPS).map(|i| end * f64::from(i) / f64::from(POLE_SEARCH_STEPS));
        self.below > 0 && grid.into_iter().any(|j| self.denominator(coefficients, j).value <= 0.0)
    }

    /// The curve of the rung below, or else a plain polynomial.
    fn start(self, lower: Option<(Rung, Vec<Dual>)>, points: &[Point]) -> Array1<f64> {
        let (numerator, denominator) = match lower {
            Some((rung, mut numerator)) => {
                let free = numerator.split_off(rung.above + 1);
                let fixed = vec![(self.middle / (1.0 + self.middle)).into()];
                (numerator, if rung.below == 0 { fixed } else { free })
            }
            None => {
                let zeros = Array1::zeros(self.above + 1);
                let plain = Regression::new(|c, j| self.polynomial(c, j), points, zeros);
                (plain.map(|plain| plain.coefficients).unwrap_or_default(), vec![])
            }
        };
        let padded = |part: Vec<Dual>, length| {
            part.into_iter().map(|c| c.value).chain(std::iter::repeat(0.0)).take(length)
        };
        padded(numerator, self.above + 1).chain(padded(denominator, self.below)).collect()
    }
}

/// The first curve that converges, has no pole among the ratios, and leaves some species unseen.
fn climb(series: &Series, points: &[Point]) -> Option<(Rung, RatioFit)> {
    let mut lower = None;
    for (above, below) in RUNGS {
        let rung = Rung { above, below, middle: series.cutoff() / 2.0 };
        let start = rung.start(lower.take(), points);
        let Some(regression) = Regression::new(|c, j| rung.ratio(c, j), points, start) else {
            continue;
        };
        let coefficients = &regression.coefficients;
        match series.project(|j| rung.ratio(coefficients, j)) {
            Some(projection) if !rung.has_pole(coefficients, series.cutoff() - 1.0) => {
                let anchor_error = series.classes[0].f.recip() - series.trusted.recip();
                let description = format!("The ratios were fitted by model {above}/{below}.");
                return Some((
                    rung,
                    RatioFit { regression, projection, anchor_error, description },
                ));
            }
            _ => lower = Some((rung, regression.coefficients)),
        }
    }
    None
}

/// Weighs each ratio by the inverse of its variance, were the counts zero-truncated Poisson about
/// the curve. None if the curve gives some class a negative size.
fn reweigh(points: &mut [Point], ratio: impl Fn(f64) -> f64, species: f64) -> Option<()> {
    let mut sizes = vec![1.0];
    points.iter().for_each(|point| sizes.push(sizes[sizes.len() - 1] * ratio(point.x)));
    let scale = species / sizes.iter().sum::<f64>();
    let moments = |size: f64| {
        let rate = size * scale;
        let mean = -rate / (-rate).exp_m1();
        (mean, mean * (1.0 - rate / rate.exp_m1()))
    };
    for (point, pair) in points.iter_mut().zip(sizes.windows(2)) {
        let ((mean, variance), (next_mean, next_variance)) = (moments(pair[0]), moments(pair[1]));
        point.weight = mean * mean / ((next_mean / mean).powi(2) * variance + next_variance);
        if !(pair[1] > 0.0 && point.weight > 0.0 && point.weight.is_finite()) {
            return None;
        }
    }
    Some(())
}
