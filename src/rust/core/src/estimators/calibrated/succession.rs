//! What the order of a run in time shows. The fit takes the blocks as interchangeable, and so
//! starts from the uniques of an average block. But the next block follows the last, which holds
//! more than its share of them if species keep arriving.

use super::posterior::Mixture;
use crate::numeric::normal_quantile;
use crate::runtime::paced;
use crate::sample::design::BLOCKS;
use crate::sample::presences::Presences;

/// The evidence that species come and go along a run.
pub struct Succession {
    /// The posterior probability that the order of the blocks matters, from even odds.
    probability: f64,
    /// If it does, the log of the last block's pace of discovery over the average block's.
    log_pace: f64,
    log_variance: f64,
    /// See [`stays_are_short`].
    short_stays: bool,
}

impl Succession {
    /// For the `units` of a run, with the `rank` in time and the `block` of each, and the table of
    /// those `blocks`.
    pub fn new(units: &Presences, rank: &[usize], block: &[usize], blocks: &Presences) -> Self {
        let short_stays = stays_are_short(units, rank);
        if blocks.units() < BLOCKS {
            return Succession { probability: 0.0, log_pace: 0.0, log_variance: 0.0, short_stays };
        }
        let share = |number: usize| {
            block.iter().filter(|&&other| other == number).count() as f64 / block.len() as f64
        };
        let (uniques, last) = (blocks.uniques_by_unit(), BLOCKS - 1);
        // The first block is left out, since its uniques may be species that have left.
        let late = share(last) / (1.0 - share(0));
        let odds = bayes_factor(uniques[last], uniques[1..last].iter().sum(), late)
            * odds_of_unbroken_stays(blocks);
        // The last block's share of the uniques has a beta law, given one more for each block.
        let all = uniques.iter().sum::<f64>() + BLOCKS as f64;
        let own = uniques[last] + BLOCKS as f64 * share(last);
        Succession {
            probability: 1.0 / (1.0 + odds.recip()),
            log_pace: (own / all / share(last)).ln(),
            log_variance: (all - own) / (own * (all + 1.0)),
            short_stays,
        }
    }

    /// Sets the `new` species going at the last block's pace, in so far as order matters. Their
    /// logarithm has been `raised` for the same turnover already, which must not count twice.
    pub fn carry_on(&self, new: &mut Mixture, raised: f64) {
        new.scale_by_chance(self.probability, (self.log_pace - raised).max(0.0), self.log_variance);
    }

    /// The forecast slows down, as real series mostly do. A run cannot show that this one will.
    pub fn caution(&self) -> &'static str {
        if self.short_stays || self.probability > 0.5 {
            "Species came or went during the run. If newcomers keep arriving, the forecast of new \
             species may be far too low, and so may its upper limit; if none do, it may be too high."
        } else {
            "The run shows no clear turnover, but slow or later arrivals would make the forecast of new \
             species too low."
        }
    }
}

/// The evidence that a chance is uniform above `chance` rather than equal to it, given so many
/// `hits` and `misses`. The integral is a binomial tail, summed from its last term.
fn bayes_factor(hits: f64, misses: f64, chance: f64) -> f64 {
    let terms = (0..hits as usize).scan(1.0, |term, i| {
        *term *= (hits - i as f64) / (misses + 2.0 + i as f64) * (1.0 - chance) / chance;
        Some(*term)
    });
    (1.0 + terms.sum::<f64>()) / (misses + 1.0)
}

/// The evidence that species seldom return. Of those in two or three of four interchangeable
/// blocks, half are in consecutive ones.
fn odds_of_unbroken_stays(blocks: &Presences) -> f64 {
    let (mut unbroken, mut broken) = (0.0, 0.0);
    for stay in blocks.species().filter(|stay| (2..BLOCKS).contains(&stay.len())) {
        let is_unbroken = stay.windows(2).all(|pair| pair[1] == pair[0] + 1);
        *(if is_unbroken { &mut unbroken } else { &mut broken }) += 1.0;
    }
    bayes_factor(unbroken, broken, 0.5)
}

/// Whether species' first and last records are closer than in a random order, at the 5% level.
/// This sees slower turnover than the blocks do, but cannot tell it from a passing season.
fn stays_are_short(units: &Presences, rank: &[usize]) -> bool {
    let n = units.units() as f64;
    let (mut shortfall, mut variance) = (0.0, 0.0);
    for records in paced(units.species()).filter(|records| records.len() > 1) {
        let ranks = records.iter().map(|&unit| rank[unit as usize]);
        let (first, last) = ranks.fold((usize::MAX, 0), |(a, b), at| (a.min(at), b.max(at)));
        // The moments of the range of k ranks drawn without replacement.
        let k = records.len() as f64;
        shortfall += (n + 1.0) * (k - 1.0) / (k + 1.0) - (last - first) as f64;
        variance += 2.0 * (k - 1.0) * (n + 1.0) * (n - k) / ((k + 1.0).powi(2) * (k + 2.0));
    }
    variance > 0.0 && shortfall > normal_quantile(0.95) * variance.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bayes_factor_is_the_mean_likelihood_ratio() {
        for (hits, misses, chance) in [(0, 0, 0.5), (9, 2, 0.5), (3, 20, 0.3), (40, 55, 0.4)] {
            let ratio = |step: i32| {
                let p: f64 = chance + (1.0 - chance) * (f64::from(step) + 0.5) / 1e5;
                (p / chance).powi(hits) * ((1.0 - p) / (1.0 - chance)).powi(misses)
            };
            let mean = (0..100_000).map(ratio).sum::<f64>() / 1e5;
            assert!((bayes_factor(hits.into(), misses.into(), chance) / mean - 1.0).abs() < 1e-6);
        }
        assert_eq!(bayes_factor(1e6, 0.0, 0.5), f64::INFINITY);
    }
}
