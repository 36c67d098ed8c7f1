//! The table that `lamcheck mutants` prints.

use lamcheck_impls::Mutant;

use super::Record;
use super::hunt::{Catch, Shrunk};
use crate::report::text::percent;
use crate::text::{counted, grouped};

pub(super) struct Table {
    name_width: usize,
    has_baseline: bool,
}

/// The median and the worst of some measurements, where `None`, a survival, is worse than any.
fn median_and_worst(values: impl Iterator<Item = Option<u64>>) -> [Option<u64>; 2] {
    let mut values: Vec<_> = values.collect();
    values.sort_by_key(|value| value.unwrap_or(u64::MAX));
    [values.get(values.len() / 2), values.last()].map(|value| value.copied().flatten())
}

fn cases(hunts: &[Option<Catch>]) -> [Option<u64>; 2] {
    median_and_worst(hunts.iter().map(|hunt| Some(hunt.as_ref()?.cases)))
}

fn milliseconds(seconds: f64) -> u64 {
    (seconds * 1_000.0).ceil() as u64
}

fn shrunk(record: &Record) -> impl Iterator<Item = &Shrunk> {
    record
        .hunts
        .iter()
        .flatten()
        .filter_map(|catch| catch.shrunk.as_ref())
}

fn cell(value: Option<u64>) -> String {
    value.map_or_else(|| "-".to_owned(), grouped)
}

fn found(hunts: &[Option<Catch>]) -> String {
    format!("{}/{}", hunts.iter().flatten().count(), hunts.len())
}

impl Table {
    pub fn new(mutants: &[&Mutant], has_baseline: bool) -> Self {
        Self {
            name_width: mutants
                .iter()
                .map(|mutant| mutant.name.len())
                .fold(6, usize::max),
            has_baseline,
        }
    }

    fn line(&self, name: &str, cells: [impl AsRef<str>; 10]) -> String {
        let shown = cells.iter().take(if self.has_baseline { 10 } else { 8 });
        let line = shown.fold(format!("{name:0$}", self.name_width), |line, cell| {
            format!("{line} {:>8}", cell.as_ref())
        });
        line.trim_end().to_owned()
    }

    pub fn heading(&self) -> String {
        let upper = self.line(
            "",
            [
                "", "cases", "", "ms", "", "size", "", "", "baseline", "cases",
            ],
        );
        let lower = self.line(
            "mutant",
            [
                "found", "median", "worst", "median", "worst", "median", "worst", "witness",
                "found", "median",
            ],
        );
        format!("{upper}\n{lower}")
    }

    pub fn row(&self, record: &Record) -> String {
        let [median_cases, worst_cases] = cases(&record.hunts).map(cell);
        let [median_time, worst_time] = median_and_worst(
            record
                .hunts
                .iter()
                .map(|hunt| Some(milliseconds(hunt.as_ref()?.seconds))),
        )
        .map(cell);
        let [median_size, worst_size] =
            median_and_worst(shrunk(record).map(|shrunk| Some(shrunk.size.into()))).map(cell);
        let (witness, baseline) = (
            grouped(record.witness_size.into()),
            cell(cases(&record.baseline)[0]),
        );
        let cells = [
            found(&record.hunts),
            median_cases,
            worst_cases,
            median_time,
            worst_time,
            median_size,
            worst_size,
            witness,
            found(&record.baseline),
            baseline,
        ];
        self.line(record.mutant, cells)
    }
}

pub(super) fn conclusion(records: &[Record]) -> String {
    let mut text = detection("lamcheck", records, |record| &record.hunts);
    if records.iter().any(|record| !record.baseline.is_empty()) {
        text += &detection("baseline", records, |record| &record.baseline);
    }
    let all = || {
        records
            .iter()
            .flat_map(|record| shrunk(record).map(move |shrunk| (record, shrunk)))
    };
    let (count, small) = (
        all().count() as u64,
        all()
            .filter(|(record, shrunk)| shrunk.size <= record.witness_size)
            .count() as u64,
    );
    if count > 0 {
        let commonest = |record| {
            shrunk(record)
                .map(|one| {
                    shrunk(record)
                        .filter(|other| other.term == one.term)
                        .count()
                })
                .max()
        };
        let same = records.iter().filter_map(commonest).sum::<usize>() as u64;
        let [median, worst] =
            median_and_worst(all().map(|(_, shrunk)| Some(milliseconds(shrunk.seconds)))).map(cell);
        text += &format!(
            "shrinking: {} no larger than the witness, {} their mutant's commonest term; median {median} ms, worst {worst} ms\n",
            percent(small, count),
            percent(same, count)
        );
    }
    text
}

fn detection(
    generator: &str,
    records: &[Record],
    hunts: fn(&Record) -> &Vec<Option<Catch>>,
) -> String {
    let always = records
        .iter()
        .filter(|record| hunts(record).iter().all(Option::is_some))
        .count();
    let [median, _] =
        median_and_worst(records.iter().map(|record| cases(hunts(record))[0])).map(cell);
    let catches = || {
        records
            .iter()
            .flat_map(|record| hunts(record).iter().flatten())
    };
    format!(
        "{generator}:  {always} of {} found from every seed; the median one in {median} cases; the longest finds took {} cases and {} ms\n",
        counted(records.len() as u64, "mutant"),
        cell(catches().map(|catch| catch.cases).max()),
        cell(catches().map(|catch| milliseconds(catch.seconds)).max()),
    )
}
