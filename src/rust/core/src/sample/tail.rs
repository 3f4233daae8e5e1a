//! The least and the most that further sampling can be expected to find, whatever the community.
//!
//! The f_k are moments of the rates of the species still unseen. The least that f_1 and f_2 allow
//! gives them all one rate, as Chao does. The most that f_1, f_2 and f_3 allow has two rates, one
//! of which is vanishingly small (Harris 1959). The truth lies between.

use crate::numeric::dual::Dual;
use crate::sample::estimate::Reason;
use crate::sample::statistics::Statistics;

/// What more sampling would do.
pub struct Further {
    /// The species that it would add.
    pub new_species: Dual,
    /// The records, in a sample of the present size, of the species that it would still miss.
    pub missed: Dual,
}

/// One account of the unseen species.
#[derive(Clone, Copy)]
pub struct Tail {
    /// The singletons that stand for species too rare ever to run out.
    pub endless: Dual,
    /// The other singletons, and the rate of their species.
    pub fading: Option<(Dual, Dual)>,
    inverse_size: f64,
}

/// The two extremes.
#[derive(Clone, Copy)]
pub struct Tails {
    /// The poorest community that fits.
    pub shortest: Tail,
    /// The richest.
    pub longest: Tail,
}

impl Tails {
    /// From the rarest counts of a sample.
    pub fn new(statistics: &Statistics) -> Result<Self, Reason> {
        let inverse_size = statistics.counts().inverse_size();
        let mut moments = vec![statistics.f(1)?];
        if inverse_size < 1.0 {
            moments.push(2.0 * statistics.f(2)? / (1.0 - inverse_size));
        }
        if let (Ok(f3), true) = (statistics.f(3), inverse_size < 0.5) {
            moments.push(6.0 * f3 / ((1.0 - inverse_size) * (1.0 - 2.0 * inverse_size)));
        }
        Ok(Tails::from_moments(&moments, inverse_size))
    }

    /// For any curve that is a sum of saturating parts. `moments` are the sizes of its first one to
    /// three backward derivatives, taken in steps of `inverse_size` samples.
    pub fn from_moments(moments: &[Dual], inverse_size: f64) -> Self {
        let slope = moments[0];
        let bend = moments.get(1).copied().filter(|bend| slope.value > 0.0 && bend.value > 0.0);
        let tail = |fading: Option<(Dual, Dual)>| Tail {
            endless: fading.map_or(slope, |(singletons, _)| slope - singletons),
            fading,
            inverse_size,
        };
        let longest = bend.zip(moments.get(2)).map(|(bend, &third)| {
            // Chance can put the rate below what any community has. Its error is no less for that.
            let rate = third / bend;
            let rate = rate.chain(rate.value.max(bend.value / slope.value), 1.0);
            (bend / rate, rate)
        });
        Tails { shortest: tail(bend.map(|bend| (slope, bend / slope))), longest: tail(longest) }
    }
}

impl Tail {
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

/// The log of the chance that a sample misses a species, whose `rate` is the sample's size times
/// its odds of being in one draw.
pub fn decay_per_sample(rate: Dual, inverse_size: f64) -> Dual {
    if inverse_size == 0.0 {
        -rate
    } else {
        -(inverse_size * rate).ln_1p() / inverse_size
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::counts::{Counts, Sampling};

    #[test]
    fn the_tails_of_expected_counts_enclose_the_true_gain() {
        let units = 12.0;
        for spread in [0.0, 0.4, 1.0] {
            let chances = Vec::from_iter((0..8).map(|i| 0.4 * (-spread * f64::from(i)).exp()));
            let sum = |term: &dyn Fn(f64) -> f64| chances.iter().map(|&p| term(p)).sum::<f64>();
            let f = [(1.0, 12.0), (2.0, 66.0), (3.0, 220.0)]
                .map(|(k, ways)| sum(&|p| ways * p.powf(k) * (1.0 - p).powf(units - k)));
            let counts = Counts::from_frequencies(&f, Sampling::Incidence { units });
            let tails = Tails::new(&Statistics::value_only(&counts)).unwrap();
            for effort in [0.25, 1.0, 5.0] {
                let gain = sum(&|p| (1.0 - p).powf(units) * (1.0 - (1.0 - p).powf(effort * units)));
                let [least, most] =
                    [tails.shortest, tails.longest].map(|t| t.after(effort).new_species.value);
                assert!(least <= gain + 1e-12 && gain <= most + 1e-12, "{least} {gain} {most}");
                assert_eq!(most - least < 1e-12, spread == 0.0);
            }
        }
    }
}
