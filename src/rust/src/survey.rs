//! Between an `unseen_survey` and the core's assemblages.

use extendr_api::prelude::*;
use unseen_core::sample::counts::{Class, Counts, Sampling};
use unseen_core::sample::coverage::sample_coverage;
use unseen_core::sample::design::Design;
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

/// The assemblages of a survey, with their designs. Presences cost a pass over the table, so they
/// are read only `with_tables`, or where the design groups the units.
pub fn read_assemblages(survey: &List, with_tables: bool) -> Outcome<Vec<Assemblage>> {
    let design = read_design(survey);
    let mut assemblages: Vec<_> = read_counts(survey)?.into_iter().map(Assemblage::from).collect();
    if let Some(singletons) = survey.optional("singletons") {
        for (assemblage, trust) in
            assemblages.iter_mut().zip(singletons.as_str_iter().into_iter().flatten())
        {
            assemblage.design.unreliable_singletons = trust == "unreliable";
        }
    }
    if !(with_tables || design.has_groups()) || survey.optional("table").is_none() {
        return Ok(assemblages);
    }
    let (table, incidence) = (survey.list("table")?, survey.text("type")? == "incidence");
    let columns = species_columns(&table, survey.integers("group")?, assemblages.len())?;
    let members = columns.members();
    if !incidence && members.iter().all(|units| units.len() < 2) {
        return Ok(assemblages);
    }
    let presences = if incidence { columns.presences() } else { columns.pooled_presences() };
    for ((assemblage, presences), units) in assemblages.iter_mut().zip(presences).zip(members) {
        let design = Design {
            unreliable_singletons: assemblage.design.unreliable_singletons,
            ..without_missing(design.part(&units))
        };
        if incidence {
            (assemblage.table, assemblage.design) = (Some(presences), design);
        } else if units.len() > 1 {
            assemblage.design = Design { pooled: Some(presences), ..design };
        }
    }
    Ok(assemblages)
}

/// The design of all the units of a survey or a census. Absent fields declare nothing.
pub fn read_design(survey: &List) -> Design {
    let numbered = |clusters: &[i32]| clusters.iter().map(|&cluster| cluster as usize).collect();
    let places = |xy: &[f64]| {
        let (x, y) = xy.split_at(xy.len() / 2);
        x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
    };
    Design {
        cluster: survey.integers("cluster").ok().map(numbered),
        time: survey.reals("time").ok().map(<[f64]>::to_vec),
        coords: survey.reals("coords").ok().map(places),
        ..Design::default()
    }
}

/// A survey that was joined from several has `NA` in the units of those without a design.
fn without_missing(design: Design) -> Design {
    Design {
        cluster: design.cluster.filter(|cluster| !cluster.contains(&(i32::na() as usize))),
        time: design.time.filter(|time| time.iter().all(|time| time.is_finite())),
        coords: design.coords.filter(|places| places.iter().all(|place| place[0].is_finite())),
        ..design
    }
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
