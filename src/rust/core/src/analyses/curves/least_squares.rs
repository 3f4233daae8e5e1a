//! Self-starting least squares for the curves of [`super::shapes`].

use std::array::from_fn;

use super::shapes::{Effort, Rise, RiseOf, Role, Shape, Working};
use crate::numeric::jet::Jet;
use crate::numeric::maximise::maximise;
use crate::runtime::checkpoint;

/// The best few starts are climbed, for each value of the last parameter.
const CLIMBS: usize = 2;

/// The curve nearest to some points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solution {
    pub working: Working,
    /// The residual sum of squares.
    pub squares: f64,
    /// Whether a parameter ran to the edge of its range.
    pub at_edge: bool,
}

/// Searches from a grid of starts, or from near the solution to `similar` data.
pub(super) fn solve(
    shape: &Shape,
    efforts: &[Effort],
    species: &[f64],
    similar: Option<&Solution>,
) -> Solution {
    let problem = Problem { efforts, species, has_intercept: shape.has_intercept };
    match shape.rise {
        Rise::One(rise, roles) => problem.solve(rise, &roles, similar),
        Rise::Two(rise, roles) => problem.solve(rise, &roles, similar),
        Rise::Three(rise, roles) => problem.solve(rise, &roles, similar),
    }
}

struct Problem<'a> {
    efforts: &'a [Effort],
    species: &'a [f64],
    has_intercept: bool,
}

impl Problem<'_> {
    fn solve<const N: usize>(
        &self,
        rise: RiseOf<N>,
        roles: &[Role; N],
        similar: Option<&Solution>,
    ) -> Solution {
        let starts = match similar {
            None => self.best_starts(rise, roles),
            Some(similar) => {
                let from: [f64; N] = from_fn(|i| similar.working.rise[i]);
                // Far out the surface is too flat to lead back, so a second start lies inside.
                let inside = from_fn(|i| {
                    let starts = roles[i].starts;
                    from[i].clamp(starts[0] - 2.0, starts[starts.len() - 1] + 2.0)
                });
                if inside == from {
                    vec![from]
                } else {
                    vec![from, inside]
                }
            }
        };
        let climbed = starts.into_iter().map(|start| self.climb(rise, roles, start));
        climbed.min_by(|a, b| a.squares.total_cmp(&b.squares)).expect("every role has a start")
    }

    fn best_starts<const N: usize>(&self, rise: RiseOf<N>, roles: &[Role; N]) -> Vec<[f64; N]> {
        let count: usize = roles.iter().map(|role| role.starts.len()).product();
        let start = |mut index: usize| {
            let point: [f64; N] = from_fn(|i| {
                let starts = roles[i].starts;
                let value = starts[index % starts.len()];
                index /= starts.len();
                value
            });
            (self.at(rise, roles, point).squares, point)
        };
        let mut grid: Vec<_> = (0..count).map(start).collect();
        let best_of = |slice: &mut [(f64, [f64; N])]| {
            slice.sort_by(|a, b| a.0.total_cmp(&b.0));
            slice.iter().take(CLIMBS).map(|start| start.1).collect::<Vec<_>>()
        };
        grid.chunks_mut(count / roles[N - 1].starts.len()).flat_map(best_of).collect()
    }

    /// The search stops on an absolute gain, so it is repeated on a new scale while the sum of
    /// squares keeps falling by orders of magnitude.
    fn climb<const N: usize>(
        &self,
        rise: RiseOf<N>,
        roles: &[Role; N],
        start: [f64; N],
    ) -> Solution {
        const MOST_ROUNDS: usize = 4;
        let rounding = 1e-28 * self.species.iter().map(|y| y * y).sum::<f64>();
        let mut best = self.at(rise, roles, start);
        for _ in 0..MOST_ROUNDS {
            let before = best.squares;
            if before <= rounding || before.is_infinite() {
                break;
            }
            let objective = |point: &[Jet<N>; N]| self.regress(rise, point).2 * (-1.0 / before);
            let from = from_fn(|i| best.working.rise[i]);
            best = self.at(rise, roles, maximise(&objective, from, &roles.map(|r| r.bounds)).point);
            if best.squares > 0.01 * before {
                break;
            }
        }
        best
    }

    fn at<const N: usize>(&self, rise: RiseOf<N>, roles: &[Role; N], point: [f64; N]) -> Solution {
        let (intercept, scale, squares) = self.regress(rise, &point.map(Jet::constant));
        let near_edge = |(x, role): (&f64, &Role)| (x - role.bounds.0).min(role.bounds.1 - x) < 0.5;
        Solution {
            working: Working {
                intercept,
                scale,
                rise: from_fn(|i| point.get(i).copied().unwrap_or_default()),
            },
            squares: if squares.value.is_nan() { f64::INFINITY } else { squares.value },
            at_edge: point.iter().zip(roles).any(near_edge),
        }
    }

    /// The best intercept and scale for a rise, and the sum of squares that they leave.
    fn regress<const N: usize>(&self, rise: RiseOf<N>, point: &[Jet<N>; N]) -> (f64, f64, Jet<N>) {
        checkpoint();
        let zero = Jet::constant(0.0);
        let mut rise = rise(point, self.efforts);
        let (mut mean_rise, mut mean_species) = (zero, 0.0);
        if self.has_intercept {
            let share = (rise.len() as f64).recip();
            mean_rise = rise.iter().fold(zero, |sum, &g| sum + g) * share;
            mean_species = self.species.iter().sum::<f64>() * share;
            rise.iter_mut().for_each(|g| *g = *g - mean_rise);
        }
        let pairs = || rise.iter().zip(self.species).map(|(&g, y)| (g, y - mean_species));
        let (along, length) = pairs().fold((zero, zero), |(a, l), (g, y)| (a + g * y, l + g * g));
        let scale = if length.value > 0.0 { along / length } else { zero };
        let squares = pairs().fold(zero, |sum, (g, y)| {
            let residual = scale * g - y;
            sum + residual * residual
        });
        (mean_species - scale.value * mean_rise.value, scale.value, squares)
    }
}
