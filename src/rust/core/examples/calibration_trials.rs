//! Runs the calibrated estimator under trial constants, for `bench/studies/calibration.R`.
//!
//! The arguments are the eight constants. Each input line is a survey, in fields that end with a
//! semicolon: the number of units and the effort; the units' clusters, times, x and y, each empty
//! if not declared; and then the units of each species, from 0. Each output line is the estimate
//! of the species missed, with its lower and upper limits.

use std::error::Error;

use unseen_core::estimators::calibrated::{new_in_the_rest, Beyond, Constants};
use unseen_core::sample::design::Design;
use unseen_core::sample::presences::Presences;
use unseen_core::sample::survey::Assemblage;

fn main() -> Result<(), Box<dyn Error>> {
    let given: Vec<f64> = std::env::args().skip(1).map(|x| x.parse()).collect::<Result<_, _>>()?;
    let given: [f64; 8] = given.try_into().map_err(|_| "give eight constants")?;
    let [slope, short_list, drift, clumping, ..] = given;
    let [time, space] = [4, 6].map(|i| Beyond { persistence: given[i], error: given[i + 1] });
    let constants = Constants { slope, short_list, drift, clumping, time, space };
    for line in std::io::stdin().lines() {
        let numbers = |field: &str| field.split_whitespace().map(str::parse).collect();
        let fields: Vec<Vec<f64>> = line?.split(';').map(numbers).collect::<Result<_, _>>()?;
        let [head, cluster, time, x, y, species @ ..] = &fields[..] else {
            return Err("too few fields".into());
        };
        let whole = |values: &Vec<f64>| values.iter().map(|&v| v as usize).collect::<Vec<_>>();
        let design = Design {
            cluster: (!cluster.is_empty()).then(|| whole(cluster)),
            time: (!time.is_empty()).then(|| time.clone()),
            coords: (!x.is_empty()).then(|| x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()),
            ..Design::default()
        };
        let table = Presences::new(species.iter().map(|s| whole(s).into_iter()), head[0] as usize);
        let survey = Assemblage { design, ..table.into() };
        let found = new_in_the_rest(&survey, head[1], 0.95, &constants)?;
        println!("{} {} {}", found.value, found.lower, found.upper);
    }
    Ok(())
}
