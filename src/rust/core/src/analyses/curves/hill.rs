//! Hill numbers above order 0, and evenness, as the heights of a curve.

use std::sync::OnceLock;

use super::height::{End, Height, Richness};
use super::spread::{Spread, Sum};
use crate::analyses::diversity::{HillCurve, Order, Profile, Subsample, UNSCALED_ORDER};
use crate::numeric::dual::Dual;
use crate::runtime::paced;
use crate::sample::estimate::Reason;
use crate::sample::tail::Tails;

/// The bend of the curve is read from sizes this share of the sample apart. Closer ones would
/// lose it to rounding in a large sample.
const SPACING: f64 = 0.1;
/// A step is taken over at least this share of a count, for the same reason.
const SHORTEST_STEP: f64 = 1e-6;

/// The Hill number of one order.
pub struct Hill<'a> {
    profile: &'a Profile<'a>,
    order: &'a Order,
    curve: HillCurve<'a>,
    /// Its values at the sample's size and at up to three smaller ones.
    anchors: OnceLock<Result<Vec<Sum>, Reason>>,
}

impl<'a> Hill<'a> {
    pub fn new(profile: &'a Profile<'a>, order: &'a Order) -> Self {
        Hill { profile, order, curve: HillCurve::new(profile, order), anchors: OnceLock::new() }
    }

    /// The value at a whole `size` within the sample.
    fn rarefied(&self, size: f64, spread: &Spread) -> Result<Sum, Reason> {
        let (counts, q, value) = (self.profile.counts(), self.order.q(), self.at(size)?);
        let (whole, total) = (counts.size(), counts.total());
        let records = size * total / whole;
        let unit = if q > UNSCALED_ORDER { records / value } else { 1.0 };
        let term = |count: f64| match count {
            _ if size == whole || count == 0.0 => self.order.term(count / unit),
            _ => Subsample { whole, size }.expected_term(count, self.order, unit),
        };
        let terms = (q * (records / unit).ln() + (1.0 - q) * value.ln()).exp();
        let mut last = (0.0, 0.0);
        let step = |&count: &f64| {
            if count > whole {
                return 0.0;
            }
            let stride = (SHORTEST_STEP * count).ceil();
            let before = if count - stride == last.0 { last.1 } else { term(count - stride) };
            last = (count, term(count));
            let gain = (last.1 - before) / stride;
            value
                * match q {
                    1.0 => (1.0 + (records / value).ln()) / total - gain / records,
                    _ => (gain / terms - q / total) / (1.0 - q),
                }
        };
        Ok(Sum { value, steps: paced(spread.visited()).map(step).collect() })
    }

    /// The curve is a sum of saturating parts, as that of richness is, so it has the same tails.
    fn extrapolated(&self, end: End, size: f64, spread: &Spread) -> Result<Sum, Reason> {
        let whole = self.profile.counts().size();
        let gap = (SPACING * whole).ceil();
        let anchors = self.anchors.get_or_init(|| {
            let sizes = (0..4).map(|i| whole - gap * f64::from(i)).filter(|&size| size >= 1.0);
            sizes.map(|size| self.rarefied(size, spread)).collect()
        });
        let anchors = anchors.as_ref().map_err(Reason::clone)?;
        let heights: Vec<Dual> =
            anchors.iter().enumerate().map(|(i, at)| Dual::variable(at.value, i)).collect();
        let height = match heights[..] {
            // The inverse of order 2 is straight in 1/size, so it is extrapolated without bias.
            [last, before, ..] if self.order.q() == 2.0 => {
                let reach = (1.0 - whole / size) * (whole - gap) / gap;
                1.0 / (1.0 / last - reach * (1.0 / before - 1.0 / last)).at_least(1e-300)
            }
            [last, _, ..] => {
                let tails = Tails::from_moments(&moments(&heights, gap / whole), gap / whole);
                let tail = if end == End::Least { tails.shortest } else { tails.longest };
                last + tail.after(size / whole - 1.0).new_species
            }
            _ => return Err("Extrapolation needs at least two individuals or units.".into()),
        };
        let parts: Vec<_> = height.gradient.into_iter().zip(anchors).collect();
        Ok(Sum::combined(height.value, &parts))
    }
}

/// The sizes of the successive derivatives of `heights`, which run backwards, `spacing` apart.
fn moments(heights: &[Dual], spacing: f64) -> Vec<Dual> {
    let mut differences = Vec::from_iter(heights.iter().map(|&height| -height));
    let next = |_| {
        differences = differences.windows(2).map(|pair| (pair[1] - pair[0]) / spacing).collect();
        differences[0]
    };
    (1..heights.len()).map(next).collect()
}

impl Height for Hill<'_> {
    fn at(&self, size: f64) -> Result<f64, Reason> {
        Ok(self.curve.at(size)?)
    }

    fn bound(&self, end: End, size: f64, spread: &Spread) -> Result<Sum, Reason> {
        if size > self.profile.counts().size() {
            return self.extrapolated(end, size, spread);
        }
        let nearest = self.rarefied(size.round().max(1.0), spread)?;
        let value = if size.fract() == 0.0 && size > 0.0 { nearest.value } else { self.at(size)? };
        Ok(Sum::combined(value, &[(value / nearest.value, &nearest)]))
    }
}

/// Minus the evenness E3 of Chao and Ricotta (2019), since evenness itself falls with size.
pub struct Unevenness<'a> {
    pub diversity: &'a dyn Height,
    pub richness: &'a Richness<'a>,
}

impl Unevenness<'_> {
    fn of(diversity: Dual, richness: Dual) -> Result<Dual, Reason> {
        if richness.value < 1.0 + 1e-9 {
            return Err("Evenness needs more than one species. Use a larger sample.".into());
        }
        Ok((1.0 - diversity) / (richness - 1.0))
    }
}

impl Height for Unevenness<'_> {
    fn at(&self, size: f64) -> Result<f64, Reason> {
        Ok(Self::of(self.diversity.at(size)?.into(), self.richness.at(size)?.into())?.value)
    }

    fn bound(&self, end: End, size: f64, spread: &Spread) -> Result<Sum, Reason> {
        let diversity = self.diversity.bound(end, size, spread)?;
        let richness = self.richness.bound(end, size, spread)?;
        let Dual { value, gradient } =
            Self::of(Dual::variable(diversity.value, 0), Dual::variable(richness.value, 1))?;
        Ok(Sum::combined(value, &[(gradient[0], &diversity), (gradient[1], &richness)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::method::Request;
    use crate::runtime::Run;
    use crate::sample::counts::{Counts, Sampling};

    #[test]
    fn a_step_is_what_one_record_adds() {
        let sample = |last: f64| {
            let common = (0..3000).map(|i| f64::from(1 + i % 50));
            Counts::from_species(common.chain([last]), Sampling::Incidence { units: 80.0 })
        };
        let (counts, run) = (sample(45.0), Run::unmonitored(1));
        let spread = Spread::new(&counts, None, false, &Request::new(&run)).unwrap();
        for order in [0.5, 1.0, 2.0, 20.0].map(Order::new) {
            for size in [7.0, 80.0] {
                let at = |counts: &Counts| {
                    HillCurve::new(&Profile::new(counts).unwrap(), &order).at(size).unwrap()
                };
                let profile = Profile::new(&counts).unwrap();
                let steps = Hill::new(&profile, &order).rarefied(size, &spread).unwrap().steps;
                for count in [1, 3, 45] {
                    let added = at(&sample(count as f64)) - at(&sample(count as f64 - 1.0));
                    assert!((steps[spread.place(count)] / added - 1.0).abs() < 0.01);
                }
            }
        }
    }
}
