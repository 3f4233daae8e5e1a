//! Between an `unseen_survey` and the core's assemblages.

use extendr_api::prelude::*;
use unseen_core::sample::counts::{Class, Counts, Sampling};
use unseen_core::sample::coverage::sample_coverage;
use unseen_core::sample::survey::Assemblage;

use crate::convert::{numbers, Fields};
use crate::failure::Outcome;
use crate::guard::guarded;
use crate::tables::species_columns;

/// The frequency counts of each assemblage of a survey.
pub fn read_counts(survey: &List) -> Outcome<Vec<Counts>> {
    let (k, f) = (survey.reals("k")?, survey.reals("f")?);
    let (units, above) = (survey.reals("units")?, survey.reals("above")?);
    let last_known = survey.reals("last_known")?;
    let sampling = survey.text("sampling")?;
    let counts = survey.reals("start")?.windows(2).enumerate().map(|(i, span)| {
        let classes = (span[0] as usize..span[1] as usize).map(|j| Class { k: k[j], f: f[j] });
        let sampling = match sampling.as_str() {
            "multinomial" => Sampling::Multinomial,
            "poisson" => Sampling::Poisson,
            _ => Sampling::Incidence { units: units[i] },
        };
        Counts::new(classes.collect(), sampling).with_above(above[i], last_known[i])
    });
    Ok(counts.collect())
}

/// The assemblages of a survey. Presences cost a pass over the table, so they are read only
/// `with_tables`, and only for incidence data.
pub fn read_assemblages(survey: &List, with_tables: bool) -> Outcome<Vec<Assemblage>> {
    let counts = read_counts(survey)?;
    if !with_tables || survey.text("type")? != "incidence" || survey.optional("table").is_none() {
        return Ok(counts.into_iter().map(Assemblage::from).collect());
    }
    let table = survey.list("table")?;
    let presences = species_columns(&table, survey.integers("group")?, counts.len())?.presences();
    let both = counts.into_iter().zip(presences);
    Ok(both.map(|(counts, table)| Assemblage { counts, table: Some(table) }).collect())
}

// The columns of `summary()`.
#[extendr]
fn summarise_survey_(survey: List, settings: List) -> Robj {
    guarded(&settings, |_| {
        let counts = read_counts(&survey)?;
        let column = |value: &dyn Fn(&Counts) -> Option<f64>| {
            numbers(counts.iter().map(|counts| value(counts).unwrap_or(f64::NAN)))
        };
        Ok(list!(
            total = column(&|counts| (counts.above() == 0.0).then(|| counts.total())),
            observed = column(&|counts| Some(counts.observed())),
            f1 = column(&|counts| Some(counts.f(1))),
            f2 = column(&|counts| (counts.last_known() >= 2.0).then(|| counts.f(2))),
            coverage = column(&|counts| sample_coverage(counts).ok())
        ))
    })
}

extendr_module! {
    mod survey;
    fn summarise_survey_;
}
