//! Runs the calibrated predictor under trial constants, for `bench/studies/calibration.R`.
//!
//! The arguments are the four constants, or none for the package's own. Each input line is a
//! survey: units (0 for abundance), effort, then pairs k f_k. Each output line is its estimate,
//! lower limit and upper limit.

use std::error::Error;

use unseen_core::calibrated::{predict, Constants};
use unseen_core::counts::{Class, Counts, Sampling};
use unseen_core::request::Request;
use unseen_core::run::Run;

fn main() -> Result<(), Box<dyn Error>> {
    let given: Vec<f64> = std::env::args().skip(1).map(|x| x.parse()).collect::<Result<_, _>>()?;
    let constants = match given[..] {
        [slope, drift, steep_share, model_error] => {
            Constants { slope, drift, steep_share, model_error }
        }
        _ => Constants::CHOSEN,
    };
    let run = Run::unmonitored(1);
    for line in std::io::stdin().lines() {
        let numbers: Vec<f64> =
            line?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let [units, effort, pairs @ ..] = &numbers[..] else { return Err("short line".into()) };
        let sampling =
            if *units > 0.0 { Sampling::Incidence { units: *units } } else { Sampling::Poisson };
        let classes = pairs.chunks_exact(2).map(|pair| Class { k: pair[0], f: pair[1] });
        let counts = Counts::new(classes.collect(), sampling);
        let found = predict(&counts, &[*effort], &Request::new(&run), &constants)?.remove(0);
        println!("{} {} {}", found.value, found.lower, found.upper);
    }
    Ok(())
}
