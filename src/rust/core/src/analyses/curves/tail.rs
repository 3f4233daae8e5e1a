//! The most that further sampling can be expected to find, whatever the community.
//!
//! The f_k are moments of the rates of the species still unseen. Chao's extrapolation gives them
//! all one rate, which is the least that f_1 and f_2 allow. The most that f_1, f_2 and f_3 allow
//! has two rates, one of which is vanishingly small (Harris 1959). The truth lies between.

use super::expected::{decay_per_sample, Further};
use crate::numeric::dual::Dual;
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// The unseen species of the richest community that fits the rarest counts.
pub struct LongestTail {
    /// The singletons that stand for species too rare ever to run out.
    endless: Dual,
    /// The other singletons, and the rate of their species.
    fading: Option<(Dual, Dual)>,
    inverse_size: f64,
}

impl LongestTail {
    pub fn new(statistics: &Statistics) -> Result<Self, Reason> {
        let (f1, f2) = (statistics.f(1)?, statistics.f(2)?);
        let inverse_size = statistics.counts().inverse_size();
        let informative = f1.value > 0.0 && f2.value > 0.0 && inverse_size < 0.5;
        let fading = statistics.f(3).ok().filter(|_| informative).map(|f3| {
            let summed_rates = 2.0 * f2 / (1.0 - inverse_size);
            let rate = 3.0 * f3 / (f2 * (1.0 - 2.0 * inverse_size));
            // Chance can put the rate below what any community has. Its error is no less for that.
            let rate = rate.chain(rate.value.max(summed_rates.value / f1.value), 1.0);
            (summed_rates / rate, rate)
        });
        let endless = fading.map_or(f1, |(singletons, _)| f1 - singletons);
        Ok(LongestTail { endless, fading, inverse_size })
    }

    /// What `effort` more samples would leave and find.
    pub fn after(&self, effort: f64) -> Further {
        let mut further = Further { new_species: effort * self.endless, missed: self.endless };
        if let Some((singletons, rate)) = self.fading {
            let decay = effort * decay_per_sample(rate, self.inverse_size);
            further.new_species = further.new_species - singletons / rate * decay.exp_m1();
            further.missed =
                further.missed + singletons * decay.exp() / (1.0 + self.inverse_size * rate);
        }
        further
    }
}
