//! Runs the calibrated predictor under trial constants, for `bench/studies/calibration.R`.
//!
//! The arguments are the three constants. Each input line is a survey, in fields that end with a
//! semicolon: first the number of units and the effort, then the units of each species, from 0.
//! Each output line is its estimate, lower limit and upper limit.

use std::error::Error;

use unseen_core::estimators::calibrated::{predict, Constants};
use unseen_core::method::Request;
use unseen_core::runtime::Run;
use unseen_core::sample::survey::Presences;

fn main() -> Result<(), Box<dyn Error>> {
    let given: Vec<f64> = std::env::args().skip(1).map(|x| x.parse()).collect::<Result<_, _>>()?;
    let [slope, drift, steep_share] = given[..] else { return Err("give three constants".into()) };
    let constants = Constants { slope, drift, steep_share };
    let run = Run::unmonitored(1);
    for line in std::io::stdin().lines() {
        let line = line?;
        let mut fields = line.split(';');
        let (units, effort) =
            fields.next().and_then(|head| head.split_once(' ')).ok_or("no effort")?;
        let species = fields.map(|units| units.split_whitespace().map(str::parse).collect());
        let species: Vec<Vec<usize>> = species.collect::<Result<_, _>>()?;
        let table = Presences::new(species.into_iter().map(Vec::into_iter), units.parse()?);
        let found =
            &predict(&table.into(), &[effort.parse()?], &Request::new(&run), &constants)?[0];
        println!("{} {} {}", found.value, found.lower, found.upper);
    }
    Ok(())
}
