//! A replicate's rarefaction curves, worked out at a few sizes and interpolated between them.
//!
//! Each species' part in them is a smooth function of the log odds of being in the subsample. So
//! cubics through sizes that are evenly spaced in those log odds give standard errors within 2%.

use super::exact::{Exact, SAME_COVERAGE};
use crate::analyses::diversity::{Order, Profile};
use crate::method::Request;
use crate::numeric::find_root;

/// The distance between rungs, in log odds.
const SPACING: f64 = 0.5;
/// Rungs this close to either end are not spaced out.
const EVERY_SIZE: f64 = 8.0;
/// The log of a smaller coverage deficit is mostly rounding error.
const SMOOTH_DEFICIT: f64 = 1e-13;
/// The log deficit has a corner where common species give way to far rarer ones. A cubic is not
/// trusted with a larger third difference than this.
const SMOOTH_BEND: f64 = 0.15;

/// Whole sizes from 1 to the sample's, which all its replicates share.
pub struct Ladder {
    sizes: Vec<f64>,
    log_odds: Vec<f64>,
    /// For each four rungs in a row, the factors of Lagrange's cubics through them.
    factors: Vec<[f64; 4]>,
}

/// A size, ready for interpolation.
#[derive(Clone, Copy)]
pub struct Place {
    pub size: f64,
    /// None at and beyond the sample's size.
    within: Option<Within>,
}

#[derive(Clone, Copy)]
struct Within {
    /// The rung at or below the size.
    rung: usize,
    /// The share of the way to the next.
    part: f64,
    /// The weights of that rung's window; None where a straight line is exact.
    weights: Option<[f64; 4]>,
}

impl Ladder {
    pub fn new(whole: f64) -> Self {
        let mut sizes = vec![1.0];
        while let Some(&last) = sizes.last().filter(|&&last| last < whole) {
            let odds = (log_odds(last, whole) + SPACING).exp();
            let spaced = size_at_odds(odds, whole).floor().min(whole - EVERY_SIZE);
            sizes.push(if last < EVERY_SIZE { last + 1.0 } else { spaced.max(last + 1.0) });
        }
        let log_odds: Vec<f64> = sizes.iter().map(|&size| log_odds(size, whole)).collect();
        let factors = log_odds
            .windows(4)
            .map(|four| std::array::from_fn(|i| product_of_others(four, i, four[i]).recip()));
        Ladder { sizes, factors: factors.collect(), log_odds }
    }

    pub fn place(&self, size: f64) -> Place {
        let within = (size < self.whole()).then(|| {
            let rung = self.sizes.partition_point(|&other| other <= size).max(1) - 1;
            let gap = self.sizes[rung + 1] - self.sizes[rung];
            let weights = (gap > 1.0).then(|| self.weights(rung, log_odds(size, self.whole())));
            Within { rung, part: (size - self.sizes[rung]) / gap, weights }
        });
        Place { size, within }
    }

    fn whole(&self) -> f64 {
        self.sizes[self.sizes.len() - 1]
    }

    fn weights(&self, rung: usize, log_odds: f64) -> [f64; 4] {
        let (four, factors) = (&self.log_odds[rung - 1..rung + 3], self.factors[rung - 1]);
        std::array::from_fn(|i| factors[i] * product_of_others(four, i, log_odds))
    }
}

fn log_odds(size: f64, whole: f64) -> f64 {
    ((size + 0.5) / (whole - size + 0.5)).ln()
}

fn size_at_odds(odds: f64, whole: f64) -> f64 {
    (whole + 1.0) * odds / (1.0 + odds) - 0.5
}

#[inline]
fn product_of_others(four: &[f64], own: usize, at: f64) -> f64 {
    (at - four[(own + 1) % 4]) * (at - four[(own + 2) % 4]) * (at - four[(own + 3) % 4])
}

#[inline]
fn weighted(weights: [f64; 4], values: [f64; 4]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}

/// The two rungs on either side of a gap.
fn window(rung: usize) -> [usize; 4] {
    [rung - 1, rung, rung + 1, rung + 2]
}

#[derive(Clone, Copy)]
struct Rung {
    species: f64,
    coverage: f64,
    log_deficit: f64,
}

/// One replicate. A rung is worked out when it is first needed.
pub struct Sketch<'a> {
    exact: Exact<'a>,
    orders: &'a [Order],
    ladder: &'a Ladder,
    rungs: Vec<Option<Rung>>,
    /// Each order's values at the rungs, end to end.
    hill: Vec<Option<f64>>,
    /// The further size that halves the coverage deficit.
    half_life: Option<f64>,
}

impl<'a> Sketch<'a> {
    pub fn new(
        profile: &'a Profile<'a>,
        orders: &'a [Order],
        ladder: &'a Ladder,
        request: &'a Request<'a>,
    ) -> Self {
        let (exact, rungs) = (Exact::new(profile, orders, request).rough(), ladder.sizes.len());
        let hill = vec![None; rungs * orders.len()];
        Sketch { exact, orders, ladder, rungs: vec![None; rungs], hill, half_life: None }
    }

    pub fn ladder(&self) -> &Ladder {
        self.ladder
    }

    pub fn coverage(&mut self, place: Place) -> f64 {
        let Some(Within { rung, part, weights }) = place.within else {
            let halvings = (place.size - self.ladder.whole()) / self.half_life();
            return 1.0 - (1.0 - self.top().coverage) * (-halvings).exp2();
        };
        let Some(weights) = weights else {
            return (1.0 - part) * self.rung(rung).coverage + part * self.rung(rung + 1).coverage;
        };
        match self.smooth_log_deficits(rung) {
            Some(log_deficits) => 1.0 - weighted(weights, log_deficits).exp(),
            None => self.exact.coverage(place.size),
        }
    }

    /// The Hill number of the `order` at that position in the list, or NaN.
    pub fn hill(&mut self, order: usize, place: Place) -> f64 {
        let Some(Within { rung, part, weights }) = place.within else {
            return match place.size == self.ladder.whole() {
                true => self.hill_at_rung(order, self.rungs.len() - 1),
                false => self.exact.hill(order, place.size).unwrap_or(f64::NAN),
            };
        };
        let mut at = |rung| self.hill_at_rung(order, rung);
        match weights {
            Some(weights) => weighted(weights, window(rung).map(at)),
            None => (1.0 - part) * at(rung) + part * at(rung + 1),
        }
    }

    /// Where [`Exact::size_at`] would be.
    pub fn place_of(&mut self, target: f64) -> Place {
        let (ladder, reached) = (self.ladder, self.top().coverage);
        if (target - reached).abs() <= SAME_COVERAGE {
            return ladder.place(ladder.whole());
        }
        if target > reached || reached.is_nan() {
            let halvings = ((1.0 - reached) / (1.0 - target)).log2();
            return ladder.place(ladder.whole() + halvings * self.half_life());
        }
        if self.rung(0).coverage >= target - SAME_COVERAGE {
            return ladder.place(1.0);
        }
        let (mut short, mut enough) = (0, self.rungs.len() - 1);
        while enough - short > 1 {
            let middle = (short + enough) / 2;
            match self.rung(middle).coverage < target - SAME_COVERAGE {
                true => short = middle,
                false => enough = middle,
            }
        }
        ladder.place(self.size_above(short, target))
    }

    /// The size between `rung` and the next at which the coverage is `target`.
    fn size_above(&mut self, rung: usize, target: f64) -> f64 {
        let ladder = self.ladder;
        let (short, enough) = (ladder.sizes[rung], ladder.sizes[rung + 1]);
        if enough - short == 1.0 {
            let (below, above) = (self.rung(rung).coverage, self.rung(rung + 1).coverage);
            return short + ((target - below) / (above - below)).min(1.0);
        }
        let Some(log_deficits) = self.smooth_log_deficits(rung) else {
            return self.exact.size_between(short, enough, target);
        };
        let wanted = (1.0 - target).ln();
        let excess = |at| weighted(ladder.weights(rung, at), log_deficits) - wanted;
        let root = find_root(excess, ladder.log_odds[rung], ladder.log_odds[rung + 1], 1e-7);
        size_at_odds(root.exp(), ladder.whole())
    }

    fn smooth_log_deficits(&mut self, rung: usize) -> Option<[f64; 4]> {
        let logs = window(rung).map(|rung| self.rung(rung).log_deficit);
        let bend = 6.0 * SPACING.powi(3) * weighted(self.ladder.factors[rung - 1], logs);
        (1.0 - self.rung(rung + 2).coverage > SMOOTH_DEFICIT && bend.abs() < SMOOTH_BEND)
            .then_some(logs)
    }

    /// Beyond the sample the deficit falls geometrically, so one more point fixes its curve.
    fn half_life(&mut self) -> f64 {
        let (reached, whole) = (self.top().coverage, self.ladder.whole());
        *self.half_life.get_or_insert_with(|| {
            (self.exact.size_at((1.0 + reached) / 2.0) - whole).max(f64::MIN_POSITIVE)
        })
    }

    fn top(&mut self) -> Rung {
        self.rung(self.rungs.len() - 1)
    }

    fn rung(&mut self, rung: usize) -> Rung {
        *self.rungs[rung].get_or_insert_with(|| {
            let at = self.exact.expected(self.ladder.sizes[rung]);
            Rung {
                species: at.species,
                coverage: at.coverage,
                log_deficit: (1.0 - at.coverage).ln(),
            }
        })
    }

    fn hill_at_rung(&mut self, order: usize, rung: usize) -> f64 {
        if self.orders[order].q() == 0.0 {
            return self.rung(rung).species;
        }
        *self.hill[order * self.rungs.len() + rung].get_or_insert_with(|| {
            self.exact.hill(order, self.ladder.sizes[rung]).unwrap_or(f64::NAN)
        })
    }
}
