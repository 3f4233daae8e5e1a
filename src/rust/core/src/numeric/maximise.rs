//! Newton's method inside a box, for a few parameters with exact derivatives.
//!
//! Likelihoods here are steep in one direction and nearly flat in another, and often keep rising
//! towards an edge. So the step is limited along each principal direction separately, and is
//! stretched while that pays. Parameters should be on a scale where a step of 1 is moderate.

use std::array::from_fn;

use super::eigen::{dot, symmetric_eigen};
use super::jet::Jet;

const MAX_STEPS: usize = 500;
const MAX_RADIUS: f64 = 16.0;
/// The search ends when a step promises less than this.
const GAIN_TOLERANCE: f64 = 1e-10;

/// The lowest and highest value allowed for each parameter.
pub type Bounds<const N: usize> = [(f64, f64); N];

/// Where a search ended.
#[derive(Clone, Copy, Debug)]
pub struct Maximum<const N: usize> {
    /// The parameters.
    pub point: [f64; N],
    /// The objective there, with its derivatives; minus infinity if it was not finite.
    pub height: Jet<N>,
    /// False if the objective was still rising when the steps ran out.
    pub converged: bool,
}

impl<const N: usize> Maximum<N> {
    /// The objective at `point`, as a candidate for the maximum.
    pub fn at(objective: &dyn Fn(&[Jet<N>; N]) -> Jet<N>, point: [f64; N]) -> Self {
        let height = objective(&Jet::variables(&point));
        let converged = height.is_finite();
        let height = if converged { height } else { Jet::constant(f64::NEG_INFINITY) };
        Self { point, height, converged }
    }

    /// Whichever is higher; `self` in a tie.
    pub fn or_higher(self, other: Self) -> Self {
        if other.height.value > self.height.value {
            other
        } else {
            self
        }
    }
}

/// Climbs from `start` to a local maximum of `objective` within `bounds`.
pub fn maximise<const N: usize>(
    objective: &dyn Fn(&[Jet<N>; N]) -> Jet<N>,
    start: [f64; N],
    bounds: &Bounds<N>,
) -> Maximum<N> {
    ascend(objective, start, bounds, 0.0)
}

/// The same, when only the height matters. The last short step is not taken: what it promises is
/// added to the height, which leaves an error of about 1e-6 at most.
pub fn maximise_height<const N: usize>(
    objective: &dyn Fn(&[Jet<N>; N]) -> Jet<N>,
    start: [f64; N],
    bounds: &Bounds<N>,
) -> Maximum<N> {
    ascend(objective, start, bounds, 1e-4)
}

fn ascend<const N: usize>(
    objective: &dyn Fn(&[Jet<N>; N]) -> Jet<N>,
    start: [f64; N],
    bounds: &Bounds<N>,
    trusted_gain: f64,
) -> Maximum<N> {
    let moved = |from: &[f64; N], step: &[f64; N], times: f64| {
        let to = from_fn(|i| (from[i] + times * step[i]).clamp(bounds[i].0, bounds[i].1));
        Maximum::at(objective, to)
    };
    let mut best = moved(&start, &[0.0; N], 0.0);
    let mut radius = 2.0;
    for _ in 0..MAX_STEPS {
        let step = Step::from(&best, bounds, radius);
        let rounding = 2e-15 * best.height.value.abs();
        if step.gain <= GAIN_TOLERANCE + rounding || radius < 1e-9 {
            return best;
        }
        if step.gain < trusted_gain && step.length < radius.min(0.01) && step.room == 1.0 {
            return Maximum { height: best.height + step.gain, ..best };
        }
        let mut trial = moved(&best.point, &step.change, step.room);
        let promised = step.gain * step.room;
        let ratio = |trial: &Maximum<N>| (trial.height.value - best.height.value) / promised;
        if ratio(&trial) < 0.25 && trial.converged && N > 1 {
            // A straight step leaves a curved ridge; a short second one climbs back onto it.
            let back = Step::from(&trial, bounds, 0.25 * step.length);
            trial = trial.or_higher(moved(&trial.point, &back.change, back.room));
        } else if ratio(&trial) > 1.2 && step.room == 1.0 && step.length > 0.4 {
            for times in [2.0, 4.0, 8.0] {
                let further = moved(&best.point, &step.change, times);
                if further.height.value <= trial.height.value {
                    break;
                }
                trial = further;
            }
        }
        let stopped_short = step.room * step.length < 1e-9;
        if ratio(&trial) < 0.25 && !stopped_short {
            radius = 0.3 * step.length * step.room;
        } else if ratio(&trial) > 0.7 {
            radius = (2.0 * step.length).clamp(radius, MAX_RADIUS);
        }
        best = if stopped_short && trial.converged { trial } else { best.or_higher(trial) };
    }
    Maximum { converged: false, ..best }
}

/// A proposed move and what the quadratic model promises for it.
struct Step<const N: usize> {
    change: [f64; N],
    /// The longest move along a principal direction.
    length: f64,
    gain: f64,
    /// The share of the move that fits inside the bounds.
    room: f64,
}

impl<const N: usize> Step<N> {
    fn from(at: &Maximum<N>, bounds: &Bounds<N>, radius: f64) -> Self {
        let space = |i: usize, direction: f64| {
            if direction > 0.0 {
                bounds[i].1 - at.point[i]
            } else {
                at.point[i] - bounds[i].0
            }
        };
        let mut held: [bool; N] = from_fn(|i| space(i, at.height.gradient[i]) < 1e-12);
        loop {
            let mut step = Self::holding(&at.height, &held, radius);
            let moving = (0..N).filter(|&i| step.change[i] != 0.0);
            let Some(blocked) = moving.clone().find(|&i| space(i, step.change[i]) < 1e-12) else {
                let shares = moving.map(|i| space(i, step.change[i]) / step.change[i].abs());
                step.room = shares.fold(1.0, f64::min);
                return step;
            };
            held[blocked] = true;
        }
    }

    fn holding(height: &Jet<N>, held: &[bool; N], radius: f64) -> Self {
        let gradient: [f64; N] = from_fn(|i| if held[i] { 0.0 } else { height.gradient[i] });
        let free =
            |i: usize, j: usize| if held[i] || held[j] { 0.0 } else { -height.hessian[i][j] };
        let mut step = Self { change: [0.0; N], length: 0.0, gain: 0.0, room: 1.0 };
        for (curvature, direction) in symmetric_eigen::<N>(from_fn(|i| from_fn(|j| free(i, j)))) {
            let slope = dot(&gradient, &direction);
            let within = curvature * radius > slope.abs();
            let distance = if within { slope / curvature } else { radius.copysign(slope) };
            let gain = distance * (slope - 0.5 * curvature * distance);
            // A long move for next to nothing would only follow rounding error.
            if gain > 0.01 * GAIN_TOLERANCE {
                step.change = from_fn(|i| step.change[i] + distance * direction[i]);
                step.length = step.length.max(distance.abs());
                step.gain += gain;
            }
        }
        step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rosenbrock(&[x, y]: &[Jet<2>; 2]) -> Jet<2> {
        -((x - 1.0) * (x - 1.0) + (y - x * x) * (y - x * x) * 1e4)
    }

    #[test]
    fn follows_a_narrow_curved_ridge() {
        let top = maximise(&rosenbrock, [-1.2, 1.0], &[(-5.0, 5.0); 2]);
        assert!(top.converged && top.point.iter().all(|x| (x - 1.0).abs() < 1e-4), "{top:?}");
    }

    #[test]
    fn stops_on_a_bound() {
        let top = maximise(&rosenbrock, [-1.2, 1.0], &[(-5.0, 0.5), (-5.0, 5.0)]);
        assert!((top.point[0] - 0.5).abs() < 1e-9 && (top.point[1] - 0.25).abs() < 1e-6);
    }

    #[test]
    fn leaves_a_saddle_and_approaches_an_asymptote() {
        let objective = |&[x, y]: &[Jet<2>; 2]| x * x - x * x * x * x - y.exp();
        let top = maximise(&objective, [0.0, 3.0], &[(-40.0, 40.0); 2]);
        assert!((top.height.value - 0.25).abs() < 1e-9);
    }

    #[test]
    fn reports_a_start_where_the_objective_is_undefined() {
        assert!(!maximise(&|&[x]: &[Jet<1>; 1]| x.ln(), [-1.0], &[(-2.0, 2.0)]).converged);
    }
}
