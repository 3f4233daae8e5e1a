//! The Hill number expected in a sample of any size (Chao et al. 2014): rarefaction below the
//! sample, and an approach to the asymptote above it.

use std::sync::OnceLock;

use super::entropy::Value;
use super::hill::{from_powers, Profile};
use super::order::{Order, UNSCALED_ORDER};
use super::rarefied::Subsample;
use crate::runtime::paced;

/// One order's curve through one sample. Sizes are in individuals or units.
///
/// ```
/// use unseen_core::analyses::diversity::{HillCurve, Order, Profile};
/// use unseen_core::sample::counts::{Counts, Sampling};
///
/// let shannon = Order::new(1.0);
/// let counts = Counts::from_frequencies(&[9.0, 4.0, 2.0], Sampling::Multinomial);
/// let profile = Profile::new(&counts).unwrap();
/// let curve = HillCurve::new(&profile, &shannon);
/// assert!(curve.at(10.0).unwrap() < profile.observed(&shannon));
/// assert!(curve.at(46.0).unwrap() < profile.asymptote(&shannon).unwrap());
/// ```
pub struct HillCurve<'a> {
    profile: &'a Profile<'a>,
    order: &'a Order,
    rough: bool,
    approach: OnceLock<Result<Approach, &'static str>>,
}

/// Each further individual or unit closes the same share of the gap to the asymptote.
#[derive(Clone, Copy)]
struct Approach {
    observed: f64,
    gap: f64,
    /// The log of the share that it leaves.
    decay: f64,
}

impl<'a> HillCurve<'a> {
    /// Costs nothing: what extrapolation needs is worked out once, when it is first asked for.
    pub fn new(profile: &'a Profile<'a>, order: &'a Order) -> Self {
        HillCurve { profile, order, rough: false, approach: OnceLock::new() }
    }

    /// The same curve, rarefied to three or four digits: enough for a bootstrap replicate.
    pub fn rough(self) -> Self {
        HillCurve { rough: true, ..self }
    }

    /// The Hill number at a `size` from 0 to infinity, which gives the asymptote. Between whole
    /// sizes within the sample it is linear.
    pub fn at(&self, size: f64) -> Value {
        if size.is_nan() {
            return Err("The size is not known.");
        }
        if size > self.profile.counts().size() {
            return self.extrapolated(size);
        }
        let below = self.rarefied(size.floor())?;
        match size.fract() {
            0.0 => Ok(below),
            part => Ok(below + part * (self.rarefied(size.ceil())? - below)),
        }
    }

    /// What the last individual or unit added, on average. It keeps its digits even where it is far
    /// below the rounding error of the Hill number.
    fn last_step(&self) -> f64 {
        let (counts, q) = (self.profile.counts(), self.order.q());
        let (whole, observed) = (counts.size(), self.profile.observed(self.order));
        if whole < 2.0 {
            return observed;
        }
        // Dropping a record of another species raises a share, and dropping its own lowers it.
        let raised = self.order.above_tangent((whole - 1.0).recip());
        let (mut powers, mut change) = (0.0, 0.0);
        for (k, power) in self.profile.relative_powers(q) {
            let lowered = self.order.above_tangent(-(whole - k) / (k * (whole - 1.0)));
            powers += power;
            change += power * (k * lowered + (whole - k) * raised) / whole;
        }
        let change = change / powers;
        let log_ratio = if q == 1.0 { -change } else { change.ln_1p() / (1.0 - q) };
        -observed * log_ratio.exp_m1()
    }

    fn rarefied(&self, size: f64) -> Value {
        let (counts, q) = (self.profile.counts(), self.order.q());
        let whole = counts.size();
        if size == whole {
            return Ok(self.profile.observed(self.order));
        }
        if size <= 0.0 {
            return Ok(0.0);
        }
        if q == 2.0 {
            return self.inverse_simpson(size);
        }
        let unit = match q > UNSCALED_ORDER {
            true => (self.profile.largest() * size / whole).max(1.0),
            false => 1.0,
        };
        let subsample = Subsample { whole, size };
        let term = |count| match self.rough {
            true => subsample.rough_term(count, self.order, unit),
            false => subsample.expected_term(count, self.order, unit),
        };
        let terms: f64 = paced(counts.classes()).map(|class| class.f * term(class.k)).sum();
        let records = size * counts.total() / whole;
        match q {
            _ if !terms.is_finite() => Err("This order is too high to rarefy. Use a lower one."),
            0.0 => Ok(terms),
            1.0 => Ok(records * (-terms / records).exp()),
            _ => Ok(from_powers(q, terms, unit / records)),
        }
    }

    /// Order 2 has an unbiased form at every size, which needs no asymptote.
    fn inverse_simpson(&self, size: f64) -> Value {
        let counts = self.profile.counts();
        let of_one_record = counts.size() / (size * counts.total());
        Ok((of_one_record + (1.0 - size.recip()) * self.profile.simpson().0?).recip())
    }

    fn extrapolated(&self, size: f64) -> Value {
        let whole = self.profile.counts().size();
        if self.profile.counts().sampling().units() == Some(1.0) {
            return Err("Extrapolation needs at least two sampling units.");
        }
        if size.is_infinite() {
            return self.profile.asymptote(self.order);
        }
        if self.order.q() == 2.0 {
            return self.inverse_simpson(size);
        }
        let Approach { observed, gap, decay } = (*self.approach.get_or_init(|| self.approach()))?;
        Ok(observed - gap * ((size - whole) * decay).exp_m1())
    }

    fn approach(&self) -> Result<Approach, &'static str> {
        if self.order.q() > self.profile.counts().size() {
            return Err("An order above the sample size cannot be extrapolated. Use a lower one.");
        }
        let (asymptote, observed) = self.profile.asymptote_and_observed(self.order);
        let (gap, step) = (asymptote? - observed, self.last_step());
        let closed = if gap + step == 0.0 { 0.0 } else { (step / (gap + step)).clamp(0.0, 1.0) };
        Ok(Approach { observed, gap, decay: (-closed).ln_1p() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::counts::{Class, Counts, Sampling};
    use statrs::function::factorial::ln_binomial;

    const ORDERS: [f64; 9] = [0.0, 0.3, 1.0, 1.5, 2.0, 3.0, 4.5, 17.0, 60.0];

    fn assert_near(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
        assert!((found / expected - 1.0).abs() < tolerance, "{what:?}: {found} against {expected}");
    }

    /// The Hill number of `species[k]` expected species with each count k.
    fn hill_number(species: &[f64], q: f64) -> f64 {
        let each = || species.iter().enumerate().skip(1).map(|(k, &f)| (k as f64, f));
        let total: f64 = each().map(|(k, f)| k * f).sum();
        match q {
            1.0 => each().map(|(k, f)| f * k / total * (total / k).ln()).sum::<f64>().exp(),
            _ => each().map(|(k, f)| f * (k / total).powf(q)).sum::<f64>().powf(1.0 / (1.0 - q)),
        }
    }

    /// The expected frequency counts of a subsample, term by term.
    fn frequencies(counts: &Counts, size: u64) -> Vec<f64> {
        let whole = counts.size() as u64;
        let chance = |x: u64, k: u64| {
            (ln_binomial(x, k) + ln_binomial(whole - x, size - k) - ln_binomial(whole, size)).exp()
        };
        (0..=size)
            .map(|k| counts.classes().iter().map(|c| c.f * chance(c.k as u64, k)).sum())
            .collect()
    }

    fn samples() -> [Counts; 3] {
        let uneven = [1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 7.0, 30.0, 170.0, 900.0];
        [
            Counts::from_species(uneven, Sampling::Multinomial),
            Counts::from_species(uneven, Sampling::Incidence { units: 900.0 }),
            Counts::from_species([1.0, 1.0, 2.0, 3.0, 5.0], Sampling::Incidence { units: 6.0 }),
        ]
    }

    #[test]
    fn rarefaction_equals_the_mean_over_every_subset_of_units() {
        let occupied: [u32; 5] = [0b0000001, 0b0100000, 0b0010010, 0b1011001, 0b1111111];
        let seen = occupied.map(|units| f64::from(units.count_ones()));
        let counts = Counts::from_species(seen, Sampling::Incidence { units: 7.0 });
        let profile = Profile::new(&counts).unwrap();
        for size in 1..=7 {
            let subsets: Vec<u32> = (0..128u32).filter(|s| s.count_ones() == size).collect();
            let mut species = [0.0; 8];
            for count in subsets.iter().flat_map(|s| occupied.map(|o| (o & s).count_ones())) {
                species[count as usize] += 1.0 / subsets.len() as f64;
            }
            for q in ORDERS {
                let found = HillCurve::new(&profile, &Order::new(q)).at(size.into()).unwrap();
                assert_near(found, hill_number(&species, q), 1e-12, (q, size));
            }
        }
    }

    #[test]
    fn rarefaction_equals_the_hypergeometric_sums() {
        for counts in samples() {
            let (profile, whole) = (Profile::new(&counts).unwrap(), counts.size() as u64);
            for size in [1, 2, whole / 5, whole / 2, whole - 1, whole] {
                let species = frequencies(&counts, size);
                for q in ORDERS {
                    let found = HillCurve::new(&profile, &Order::new(q)).at(size as f64).unwrap();
                    assert_near(found, hill_number(&species, q), 1e-9, (q, size));
                }
            }
        }
    }

    #[test]
    fn extrapolation_follows_its_definition() {
        for counts in samples() {
            let (profile, whole) = (Profile::new(&counts).unwrap(), counts.size());
            for order in [0.0, 0.3, 1.0, 1.5, 3.0].map(Order::new) {
                let curve = HillCurve::new(&profile, &order);
                let (observed, before) = (curve.at(whole).unwrap(), curve.at(whole - 1.0).unwrap());
                let asymptote = curve.at(f64::INFINITY).unwrap();
                assert_near(curve.last_step(), observed - before, 1e-7, order.q());
                let left = 1.0 - (observed - before) / (asymptote - before);
                let expected = asymptote - (asymptote - observed) * left.powf(0.5 + whole);
                assert_near(curve.at(2.0 * whole + 0.5).unwrap(), expected, 1e-9, order.q());
                assert_near(
                    curve.at(whole - 0.25).unwrap(),
                    0.75 * observed + 0.25 * before,
                    1e-14,
                    0,
                );
            }
        }
    }

    #[test]
    fn a_billion_individuals_keep_their_digits() {
        let pairs = [(1.0, 500.0), (2.0, 200.0), (10.0, 100.0), (1e3, 50.0)];
        let classes = pairs.into_iter().chain([1e6, 2e8, 798_948_100.0].map(|k| (k, 1.0)));
        let counts =
            Counts::new(classes.map(|(k, f)| Class { k, f }).collect(), Sampling::Multinomial);
        let profile = Profile::new(&counts).unwrap();
        for (q, at_million, at_half, step) in [
            (0.0, 36.51054994, 552.9023438, 5e-7),
            (0.5, 1.997232030, 2.106394130, 2.568261e-11),
            (1.0, 1.663317382, 1.663383312, 1.165209e-15),
        ] {
            let order = Order::new(q);
            let curve = HillCurve::new(&profile, &order);
            assert_near(curve.at(1e6).unwrap(), at_million, 1e-9, q);
            assert_near(curve.at(5e8).unwrap(), at_half, 1e-9, q);
            assert_near(curve.last_step(), step, 1e-6, q);
            let range = profile.observed(&order)..profile.asymptote(&order).unwrap();
            assert!(range.contains(&curve.at(2e9).unwrap()));
        }
    }

    #[test]
    fn an_order_without_an_asymptote_is_not_extrapolated_unless_it_is_two() {
        let counts = Counts::from_frequencies(&[4.0], Sampling::Multinomial);
        let profile = Profile::new(&counts).unwrap();
        let at = |q: f64, size: f64| HillCurve::new(&profile, &Order::new(q)).at(size);
        assert_near(at(2.0, 8.0).unwrap(), 8.0, 1e-14, 2);
        assert!(at(2.0, f64::INFINITY).is_err() && at(3.0, 8.0).is_err() && at(4.5, 8.0).is_err());
        assert_near(at(3.0, 3.0).unwrap(), 3.0, 1e-14, 3);
    }
}
