//! Samples of several assemblages, with their species aligned.

use crate::runtime::checkpoint;
use crate::sample::counts::{Counts, Sampling};
use crate::sample::coverage::chao_bound;
use crate::sample::estimate::Reason;
use crate::sample::survey::Assemblage;

/// The species found in one assemblage.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The number of each species, and its count, which is above zero.
    pub(super) cells: Vec<(u32, f64)>,
    pub(super) total: f64,
    pub(super) sampling: Sampling,
    /// What notes call it.
    pub name: String,
}

impl Sample {
    /// From a count for every species, zeros included.
    pub fn new(counts: &[f64], sampling: Sampling) -> Self {
        let cells = (0..).zip(counts.iter().copied()).filter(|&(_, count)| count > 0.0).collect();
        Sample { cells, total: counts.iter().sum(), sampling, name: String::new() }
    }

    /// Observed richness.
    pub fn observed(&self) -> f64 {
        self.cells.len() as f64
    }

    /// Individuals or incidences.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// Units for incidence data, otherwise individuals.
    pub(super) fn size(&self) -> f64 {
        self.sampling.units().unwrap_or(self.total)
    }

    /// K = (m - 1)/m.
    pub(super) fn small_sample_factor(&self) -> f64 {
        1.0 - self.size().recip()
    }

    pub(super) fn counts(&self) -> impl Iterator<Item = f64> + '_ {
        self.cells.iter().map(|&(_, count)| count)
    }

    pub(super) fn frequencies(&self) -> Counts {
        Counts::from_species(self.counts(), self.sampling)
    }
}

/// Chao's bound on the species missing from `counts`, before the small-sample factor.
pub(super) fn unseen_bound(counts: impl Iterator<Item = f64>) -> f64 {
    let (f1, f2) =
        counts.fold((0, 0), |(f1, f2), k| (f1 + u32::from(k == 1.0), f2 + u32::from(k == 2.0)));
    chao_bound(f64::from(f1).into(), f64::from(f2).into()).value
}

/// A sample of each of several assemblages.
#[derive(Clone, Debug)]
pub struct Samples {
    pub(super) each: Vec<Sample>,
    /// The total count of each species.
    pub(super) pooled: Vec<f64>,
}

impl Samples {
    /// Numbers the species afresh, leaving out those found nowhere.
    pub fn new(mut each: Vec<Sample>) -> Self {
        let last = each.iter().flat_map(|sample| &sample.cells).map(|cell| cell.0 as usize).max();
        let mut numbers = vec![0u32; last.map_or(0, |last| last + 1)];
        for &(species, _) in each.iter().flat_map(|sample| &sample.cells) {
            numbers[species as usize] = 1;
        }
        let mut found = 0;
        for number in &mut numbers {
            found += std::mem::replace(number, found);
        }
        for sample in &mut each {
            checkpoint();
            sample.cells.iter_mut().for_each(|cell| cell.0 = numbers[cell.0 as usize]);
        }
        let mut samples = Samples { each, pooled: vec![0.0; found as usize] };
        samples.pool();
        samples
    }

    /// Two of the samples.
    pub fn pair(&self, first: usize, second: usize) -> Self {
        Samples::new(vec![self.each[first].clone(), self.each[second].clone()])
    }

    /// The samples, in order.
    pub fn each(&self) -> &[Sample] {
        &self.each
    }

    /// The species found anywhere.
    pub fn observed(&self) -> f64 {
        self.pooled.iter().filter(|&&count| count > 0.0).count() as f64
    }

    /// The species found in every sample.
    pub fn observed_everywhere(&self) -> f64 {
        let mut occupied = vec![0; self.pooled.len()];
        for &(species, _) in self.each.iter().flat_map(|sample| &sample.cells) {
            occupied[species as usize] += 1;
        }
        occupied.into_iter().filter(|&samples| samples == self.each.len()).count() as f64
    }

    /// Brings the totals up to date with the samples.
    pub(super) fn pool(&mut self) {
        self.pooled.fill(0.0);
        for &(species, count) in self.each.iter().flat_map(|sample| &sample.cells) {
            self.pooled[species as usize] += count;
        }
    }

    /// For each species of `sample`, its count there and its count in all the others.
    #[inline]
    pub(super) fn against_others<'a>(
        &'a self,
        sample: &'a Sample,
    ) -> impl Iterator<Item = (f64, f64)> + 'a {
        sample.cells.iter().map(|&(species, own)| (own, self.pooled[species as usize] - own))
    }

    /// The first few samples that are `at_fault`, for a note; `None` if none is.
    pub(super) fn naming(&self, at_fault: impl Fn(&Sample) -> bool) -> Option<String> {
        const MOST_NAMED: usize = 5;
        let faulty: Vec<_> = self.each.iter().filter(|sample| at_fault(sample)).collect();
        let names: Vec<_> = faulty.iter().take(MOST_NAMED).map(|s| s.name.as_str()).collect();
        let names = names.join("\", \"");
        match faulty.len() {
            0 => None,
            1 => Some(format!("community \"{names}\"")),
            2..=MOST_NAMED => Some(format!("communities \"{names}\"")),
            all => Some(format!("communities \"{names}\" and {} more", all - MOST_NAMED)),
        }
    }

    /// Fails when a sample is empty.
    pub(super) fn require_species(&self) -> Result<(), Reason> {
        self.naming(|sample| sample.cells.is_empty()).map_or(Ok(()), |empty| {
            Err(format!(
                "No species were observed in {empty}, so there is nothing to compare. Leave out \
                 what is empty."
            )
            .into())
        })
    }

    /// Fails when a sample can say nothing about the species that it missed.
    pub(super) fn require_informative(&self) -> Result<(), Reason> {
        self.require_species()?;
        // Given some species, only the sampling model matters.
        let check = |sample: &Sample| {
            Assemblage::from(Counts::from_frequencies(&[1.0], sample.sampling))
                .require_informative()
        };
        self.each.iter().try_for_each(check).map_err(|reason| {
            let faulty = self.naming(|sample| check(sample).is_err()).unwrap_or_default();
            format!("{reason} This concerns {faulty}.").into()
        })
    }
}
