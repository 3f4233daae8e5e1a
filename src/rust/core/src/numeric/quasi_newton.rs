//! Limited-memory BFGS, for objectives with too many parameters to carry a Hessian.

use std::collections::VecDeque;

use super::eigen::dot;

const MEMORY: usize = 12;
const MAX_STEPS: usize = 400;
const MAX_MOVE: f64 = 4.0;
const GAIN_TOLERANCE: f64 = 1e-10;

/// An objective at one point.
pub struct Slope {
    /// Its value.
    pub value: f64,
    /// Its gradient.
    pub gradient: Vec<f64>,
    /// A positive guess at how sharply it curves along each parameter.
    pub curvature: Vec<f64>,
}

/// Moves `point` to a local maximum of `objective`, and returns the value there.
pub fn climb(objective: impl Fn(&[f64]) -> Slope, point: &mut Vec<f64>) -> f64 {
    let mut here = objective(point);
    // Recent moves, each with the fall in the gradient that it caused.
    let mut history: VecDeque<(Vec<f64>, Vec<f64>)> = VecDeque::new();
    for _ in 0..MAX_STEPS {
        let direction = direction(&here, &history);
        let rise = dot(&direction, &here.gradient);
        if rise.is_nan() || rise < GAIN_TOLERANCE + 1e-15 * here.value.abs() {
            break;
        }
        let longest = direction.iter().fold(MAX_MOVE, |most, x| most.max(x.abs()));
        let accepted = (0..20).find_map(|shortenings| {
            let length = MAX_MOVE / longest * 0.3_f64.powi(shortenings);
            let next: Vec<f64> =
                point.iter().zip(&direction).map(|(x, d)| x + length * d).collect();
            let there = objective(&next);
            (there.value >= here.value + 1e-4 * length * rise).then_some((next, there))
        });
        let Some((next, there)) = accepted else { break };
        let difference =
            |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x - y).collect::<Vec<_>>();
        let (change, fall) =
            (difference(&next, point), difference(&here.gradient, &there.gradient));
        if dot(&change, &fall) > 0.0 {
            history.push_front((change, fall));
            history.truncate(MEMORY);
        } else {
            history.clear();
        }
        (*point, here) = (next, there);
    }
    here.value
}

/// Nocedal's two-loop recursion.
fn direction(here: &Slope, history: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let add = |to: &mut [f64], times: f64, vector: &[f64]| {
        to.iter_mut().zip(vector).for_each(|(x, v)| *x += times * v);
    };
    let mut direction = here.gradient.clone();
    let mut shares = Vec::with_capacity(history.len());
    for (change, fall) in history {
        let share = dot(change, &direction) / dot(change, fall);
        add(&mut direction, -share, fall);
        shares.push(share);
    }
    direction.iter_mut().zip(&here.curvature).for_each(|(x, c)| *x /= c);
    for ((change, fall), share) in history.iter().zip(shares).rev() {
        let correction = share - dot(fall, &direction) / dot(change, fall);
        add(&mut direction, correction, change);
    }
    direction
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_top_of_rosenbrocks_ridge() {
        let objective = |p: &[f64]| {
            let (off, short) = (p[1] - p[0] * p[0], 1.0 - p[0]);
            Slope {
                value: -100.0 * off * off - short * short,
                gradient: vec![400.0 * off * p[0] + 2.0 * short, -200.0 * off],
                curvature: vec![200.0; 2],
            }
        };
        let mut point = vec![-1.2, 1.0];
        assert!(climb(objective, &mut point) > -1e-8);
        assert!((point[0] - 1.0).abs() < 1e-3);
    }
}
