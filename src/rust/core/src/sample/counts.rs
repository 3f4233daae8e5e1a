//! Sparse frequency counts: all that most estimators know of a sample.

/// How a sample was taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sampling {
    /// A fixed number of individuals.
    Multinomial,
    /// Individuals met in a fixed time.
    Poisson,
    /// Presence or absence in each of several sampling units.
    Incidence {
        /// The number of sampling units, T.
        units: f64,
    },
}

impl Sampling {
    /// The number of sampling units, for incidence data.
    pub fn units(self) -> Option<f64> {
        match self {
            Sampling::Incidence { units } => Some(units),
            _ => None,
        }
    }
}

/// `f` species were each seen `k` times. Doubles hold counts exactly up to 2^53, and their
/// products cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Class {
    /// Individuals, or units occupied.
    pub k: f64,
    /// The number of species.
    pub f: f64,
}

/// The frequency counts of one assemblage, with its sampling model.
#[derive(Clone, Debug, PartialEq)]
pub struct Counts {
    classes: Vec<Class>,
    above: f64,
    last_known: f64,
    observed: f64,
    total: f64,
    sampling: Sampling,
}

impl Counts {
    /// Takes classes in any order; merges repeats and drops those with `k` or `f` zero.
    pub fn new(mut classes: Vec<Class>, sampling: Sampling) -> Self {
        classes.retain(|class| class.k > 0.0 && class.f > 0.0);
        classes.sort_unstable_by(|a, b| a.k.total_cmp(&b.k));
        classes.dedup_by(|later, kept| {
            let repeated = later.k == kept.k;
            if repeated {
                kept.f += later.f;
            }
            repeated
        });
        Counts {
            observed: classes.iter().fold(0.0, |sum, class| sum + class.f),
            total: classes.iter().fold(0.0, |sum, class| sum + class.k * class.f),
            classes,
            above: 0.0,
            last_known: f64::INFINITY,
            sampling,
        }
    }

    /// From the number of species with a count above 0, above 1, and so on. The last entry is
    /// [`Self::above`]. This is the quickest constructor, for use at each step of a curve.
    pub fn from_exceedances(exceeding: &[u32], sampling: Sampling) -> Self {
        let observed = exceeding.first().copied().unwrap_or(0);
        let above = exceeding.last().copied().unwrap_or(0);
        let mut classes =
            vec![Class { k: 0.0, f: 0.0 }; exceeding.len().min(observed as usize + 1)];
        let mut filled = 0;
        // Writing every class and keeping only the occupied ones avoids a branch.
        for (k, pair) in (1u32..).zip(exceeding.windows(2)) {
            classes[filled] = Class { k: k.into(), f: (pair[0] - pair[1]).into() };
            filled += usize::from(pair[0] != pair[1]);
        }
        classes.truncate(filled);
        Counts {
            classes,
            above: above.into(),
            last_known: if above > 0 { exceeding.len() as f64 - 1.0 } else { f64::INFINITY },
            observed: observed.into(),
            total: exceeding.iter().map(|&species| u64::from(species)).sum::<u64>() as f64,
            sampling,
        }
    }

    /// From one count per species.
    pub fn from_species(counts: impl IntoIterator<Item = f64>, sampling: Sampling) -> Self {
        let mut tally = Tally::default();
        counts.into_iter().for_each(|k| tally.add(k, 1.0));
        tally.finish(sampling)
    }

    /// From f_1, f_2, ...
    pub fn from_frequencies(frequencies: &[f64], sampling: Sampling) -> Self {
        let classes = (1u32..).zip(frequencies).map(|(k, &f)| Class { k: k.into(), f });
        Counts::new(classes.collect(), sampling)
    }

    /// Adds `above` species known only to exceed `last_known`. Classes past it join them.
    pub fn with_above(mut self, above: f64, last_known: f64) -> Self {
        if above <= 0.0 {
            return self;
        }
        let known = self.classes.partition_point(|class| class.k <= last_known);
        let joining: f64 = self.classes.drain(known..).map(|class| class.f).sum();
        let mut counts = Counts::new(self.classes, self.sampling);
        counts.above = above + joining;
        counts.last_known = last_known;
        counts.observed += counts.above;
        counts.total += counts.above * (last_known + 1.0);
        counts
    }

    /// The same counts under another sampling model.
    pub fn with_sampling(mut self, sampling: Sampling) -> Self {
        self.sampling = sampling;
        self
    }

    /// The same counts with another f_1.
    pub fn with_singletons(&self, singletons: f64) -> Self {
        let others = self.classes.iter().copied().filter(|class| class.k > 1.0);
        Counts::new(others.chain([Class { k: 1.0, f: singletons }]).collect(), self.sampling)
            .with_above(self.above, self.last_known)
    }

    /// The occupied classes, in ascending order of `k`.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// The classes with `k` at most `cutoff`.
    pub fn classes_upto(&self, cutoff: f64) -> &[Class] {
        &self.classes[..self.classes.partition_point(|class| class.k <= cutoff)]
    }

    /// The number of species known only to exceed [`Self::last_known`].
    pub fn above(&self) -> f64 {
        self.above
    }

    /// The largest k whose f_k is known: infinite for complete counts.
    pub fn last_known(&self) -> f64 {
        self.last_known
    }

    /// The sampling model.
    pub fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// Observed richness, D.
    pub fn observed(&self) -> f64 {
        self.observed
    }

    /// Individuals or incidences, n. With [`Self::above`] species it is the least n can be.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// The sample size m: units for incidence data, otherwise individuals.
    pub fn size(&self) -> f64 {
        self.sampling.units().unwrap_or(self.total)
    }

    /// Whether these are counts of individuals, and all of them are known.
    pub fn counts_every_individual(&self) -> bool {
        self.sampling.units().is_none() && self.above == 0.0
    }

    /// 1/m. Poisson sampling is the limit of large m, so it has 0.
    pub fn inverse_size(&self) -> f64 {
        match self.sampling {
            Sampling::Poisson => 0.0,
            _ => self.size().recip(),
        }
    }

    /// The number of species seen exactly `k` times.
    pub fn f(&self, k: u32) -> f64 {
        let k = f64::from(k);
        let first_reaching = self.classes.iter().find(|class| class.k >= k);
        first_reaching.filter(|class| class.k == k).map_or(0.0, |class| class.f)
    }

    /// The chance that a sample of this size misses a species whose expected count is `mean`.
    pub fn miss_probability(&self, mean: f64) -> f64 {
        match self.sampling {
            Sampling::Poisson => (-mean).exp(),
            _ => (self.size() * (-(mean / self.size()).min(1.0)).ln_1p()).exp(),
        }
    }
}

/// Counts below this are tallied in place; most species are rare, so few need sorting.
const TALLIED_IN_PLACE: usize = 32;

/// Builds [`Counts`] species by species, in memory that ignores the size of the counts.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    small: [f64; TALLIED_IN_PLACE],
    large: Vec<Class>,
}

impl Tally {
    /// Records `species` species with the whole count `k`.
    #[inline]
    pub fn add(&mut self, k: f64, species: f64) {
        match self.small.get_mut(k as usize) {
            Some(f) => *f += species,
            None => self.large.push(Class { k, f: species }),
        }
    }

    /// The frequency counts of everything recorded.
    pub fn finish(mut self, sampling: Sampling) -> Counts {
        let small = (0u32..).zip(self.small).filter(|&(_, f)| f > 0.0);
        self.large.extend(small.map(|(k, f)| Class { k: k.into(), f }));
        Counts::new(self.large, sampling)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn species_counts_reduce_to_sorted_classes() {
        let counts = Counts::from_species([4e9, 1.0, 0.0, 40.0, 1.0, 40.0], Sampling::Multinomial);
        let pairs: Vec<_> = counts.classes().iter().map(|c| (c.k, c.f)).collect();
        assert_eq!(pairs, [(1.0, 2.0), (40.0, 2.0), (4e9, 1.0)]);
        assert_eq!((counts.observed(), counts.total()), (5.0, 4e9 + 82.0));
        assert_eq!((counts.f(1), counts.f(2)), (2.0, 0.0));
    }

    #[test]
    fn exceedances_give_the_same_counts_as_frequencies() {
        let counts = Counts::from_frequencies(&[3.0, 0.0, 2.0], Sampling::Poisson);
        assert_eq!(Counts::from_exceedances(&[5, 2, 2, 0], Sampling::Poisson), counts);
        let partial = counts.with_above(4.0, 3.0);
        assert_eq!(Counts::from_exceedances(&[9, 6, 6, 4], Sampling::Poisson), partial);
    }

    #[test]
    fn species_above_the_list_are_observed_and_bound_the_total() {
        let counts =
            Counts::from_frequencies(&[3.0, 2.0, 1.0], Sampling::Poisson).with_above(4.0, 2.0);
        assert_eq!((counts.above(), counts.observed(), counts.total()), (5.0, 10.0, 22.0));
    }
}
