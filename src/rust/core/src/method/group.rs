//! Drawing the counts of equally common species together, at a cost that has a bound however many
//! or however common they are.
//!
//! Rare species are drawn exactly. Many common ones are drawn on a lattice of counts a quarter of a
//! standard deviation apart, which has the moments of their law.

use rand::Rng;

use crate::numeric::laws::{CountLaw, Multinomial};
use crate::runtime::Generator;
use crate::sample::counts::Tally;

/// Groups up to this size are cheaper to draw species by species.
const FEW_SPECIES: f64 = 6.0;
/// From this expected count, the chance of zero is too small to start a recurrence from.
const COMMON: f64 = 500.0;
/// The lattice has this many points on each side of its centre, and this many to a deviation.
const LATTICE_REACH: i32 = 40;
const LATTICE_DENSITY: f64 = 4.0;

/// Species that share an expected count.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// The expected count of each in a sample: its probability times the sample size.
    pub mean: f64,
    /// How many species.
    pub species: f64,
}

impl Group {
    fn is_drawn_as_a_whole(&self) -> bool {
        let cells = if self.mean < COMMON { self.mean } else { f64::from(2 * LATTICE_REACH) };
        self.species > FEW_SPECIES.max(cells)
    }

    /// Draws each species' count independently: binomial over `units`, or else Poisson. Reports
    /// pairs of a count and how many species drew it.
    pub(super) fn draw_independent(
        &self,
        units: Option<f64>,
        rng: &mut Generator,
        report: &mut impl FnMut(f64, f64),
    ) {
        match units {
            // Absences are then the fewer.
            Some(all) if self.mean > all / 2.0 => {
                Group { mean: (all - self.mean).max(0.0), ..*self }.draw_upwards(
                    units,
                    rng,
                    &mut |absences, f| report(all - absences, f),
                )
            }
            _ => self.draw_upwards(units, rng, report),
        }
    }

    fn draw_upwards(
        &self,
        units: Option<f64>,
        rng: &mut Generator,
        report: &mut impl FnMut(f64, f64),
    ) {
        let law = CountLaw { mean: self.mean, trials: units };
        if !self.is_drawn_as_a_whole() {
            return (0..self.species as u64).for_each(|_| report(law.draw(rng), 1.0));
        }
        if self.mean >= COMMON {
            return on_lattice(law, self.species, rng).into_iter().for_each(|(k, f)| report(k, f));
        }
        let mut species = Multinomial::new(self.species, 1.0);
        for (k, probability) in law.probabilities() {
            let is_last = Some(k) == units || probability < f64::MIN_POSITIVE;
            report(k, species.next(if is_last { 1.0 } else { probability }, rng));
            if species.remaining() <= 0.0 {
                return;
            }
        }
    }
}

/// The counts of common species, each with the number that drew it.
fn on_lattice(law: CountLaw, species: f64, rng: &mut Generator) -> Vec<(f64, f64)> {
    let (centre, stride) = (law.mean.round(), (law.variance().sqrt() / LATTICE_DENSITY).floor());
    // With the centre last, rounding in the remaining mass does no harm.
    let steps = (1..=LATTICE_REACH).rev().flat_map(|step| [-step, step]).chain([0]);
    let peak = law.ln_weight(centre);
    let counts = steps.map(|step| centre + stride * f64::from(step));
    let mut cells: Vec<_> = counts.map(|k| (k, (law.ln_weight(k) - peak).exp())).collect();
    let mut shares = Multinomial::new(species, cells.iter().map(|cell| cell.1).sum());
    for (k, weight) in &mut cells {
        *weight = shares.next(if *k == centre { f64::INFINITY } else { *weight }, rng);
    }
    cells.retain(|cell| cell.1 > 0.0);
    cells
}

/// Shares `individuals` at random among equally likely `species`.
pub(super) fn share_equally(
    individuals: f64,
    species: f64,
    tally: &mut Tally,
    rng: &mut Generator,
) {
    let mean = individuals / species;
    let group = Group { mean, species };
    if mean >= COMMON && group.is_drawn_as_a_whole() {
        share_among_common(individuals, species, tally, rng);
    } else if group.is_drawn_as_a_whole() && species >= mean * (0.1 * mean).min(4.0) {
        let histogram = share_among_rare(individuals, species, rng);
        (0u32..).zip(histogram).for_each(|(k, f)| tally.add(k.into(), f));
    } else {
        let mut shares = Multinomial::new(individuals, species);
        (0..species as u64).for_each(|_| tally.add(shares.next(1.0, rng), 1.0));
    }
}

/// Counts this large are all but normal, so fixing their total moves them all by the same amount.
fn share_among_common(individuals: f64, species: f64, tally: &mut Tally, rng: &mut Generator) {
    let cells = on_lattice(CountLaw { mean: individuals / species, trials: None }, species, rng);
    let lacking = individuals - cells.iter().map(|(k, f)| k * f).sum::<f64>();
    let shift = (lacking / species).floor();
    let (mut left_over, mut waiting) = (lacking - shift * species, species);
    for (k, f) in cells {
        let raised = (left_over * f / waiting).round().clamp(0.0, f);
        tally.add(k + shift, f - raised);
        tally.add(k + shift + 1.0, raised);
        (left_over, waiting) = (left_over - raised, waiting - f);
    }
}

/// The numbers of species that get 0, 1, 2, ... individuals.
///
/// Poisson counts are multinomial given their total. So each round adds Poisson counts that fall a
/// little short of what is lacking, which leaves about its square root. The last few go singly.
fn share_among_rare(individuals: f64, species: f64, rng: &mut Generator) -> Vec<f64> {
    const PLACED_SINGLY: f64 = 100.0;
    let (mut histogram, mut lacking) = (vec![species], individuals);
    while lacking == individuals && lacking > 1.0 || lacking > PLACED_SINGLY {
        let mean = (lacking - lacking.sqrt()) / species;
        let (mut next, mut placed) = (Vec::with_capacity(histogram.len() + 16), 0.0);
        for (held, &species) in histogram.iter().enumerate() {
            Group { mean, species }.draw_independent(None, rng, &mut |more, f| {
                let k = held + more as usize;
                next.resize(next.len().max(k + 1), 0.0);
                next[k] += f;
                placed += more * f;
            });
        }
        if placed <= lacking {
            (histogram, lacking) = (next, lacking - placed);
        }
    }
    for _ in 0..lacking as u64 {
        let mut chosen = (rng.random::<f64>() * species).floor().min(species - 1.0);
        let mut k = 0;
        while k + 1 < histogram.len() && chosen >= histogram[k] {
            chosen -= histogram[k];
            k += 1;
        }
        histogram.resize(histogram.len().max(k + 2), 0.0);
        histogram[k] -= 1.0;
        histogram[k + 1] += 1.0;
    }
    histogram
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Seed;
    use crate::sample::counts::Sampling;

    #[test]
    fn huge_groups_have_their_laws_moments_in_few_classes() {
        let mut rng = Seed::new(11).rng();
        for (mean, species) in [(1.5, 1e9), (40.0, 1e7), (499.0, 1e9), (600.0, 9e8), (1e9, 1e6)] {
            let units = |times: f64| Sampling::Incidence { units: f64::ceil(times * mean) };
            for sampling in [Sampling::Multinomial, Sampling::Poisson, units(3.0), units(1.1)] {
                let mut tally = Tally::default();
                if sampling == Sampling::Multinomial {
                    share_equally(mean * species, species, &mut tally, &mut rng);
                } else {
                    let report = &mut |k, f| tally.add(k, f);
                    Group { mean, species }.draw_independent(sampling.units(), &mut rng, report);
                }
                let counts = tally.finish(sampling);
                assert!(counts.classes().len() < 400);
                assert!(sampling != Sampling::Multinomial || counts.total() == mean * species);
                assert!(mean < 40.0 || counts.observed() == species);
                let variance = CountLaw { mean, trials: sampling.units() }.variance();
                let error = counts.total() / species - mean;
                assert!(error.abs() < 4.0 * (variance / species).sqrt(), "{mean} {sampling:?}");
                let squares: f64 =
                    counts.classes().iter().map(|c| c.f * (c.k - mean).powi(2)).sum();
                let spread = (squares + (species - counts.observed()) * mean * mean) / species;
                let slack = 8.0 / species.sqrt();
                assert!((spread / variance - 1.0).abs() < slack, "{mean} {sampling:?}");
            }
        }
    }
}
