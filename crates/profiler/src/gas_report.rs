//! What each function and each deployment cost over a run, by the receipts of successful transactions.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;

/// How often each amount of gas occurred.
type Histogram = BTreeMap<u64, u64>;

#[derive(Default)]
pub struct GasSamples {
    functions: BTreeMap<(String, String), Histogram>,
    deployments: BTreeMap<String, (Histogram, usize)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GasReport {
    version: u32,
    functions: Vec<FunctionGas>,
    deployments: Vec<DeploymentGas>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FunctionGas {
    contract: String,
    function: String,
    calls: u64,
    min: u64,
    median: u64,
    max: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct DeploymentGas {
    contract: String,
    count: u64,
    min: u64,
    median: u64,
    max: u64,
    /// The bytes of deployed code.
    size: usize,
}

impl GasSamples {
    pub fn add_call(&mut self, contract: String, function: String, gas: u64) {
        *self.functions.entry((contract, function)).or_default().entry(gas).or_default() += 1;
    }

    pub fn add_deployment(&mut self, contract: String, size: usize, gas: u64) {
        let (histogram, known_size) = self.deployments.entry(contract).or_default();
        *histogram.entry(gas).or_default() += 1;
        *known_size = size;
    }

    pub fn report(&self) -> GasReport {
        let functions = self.functions.iter().map(|((contract, function), histogram)| {
            let [calls, min, median, max] = statistics(histogram);
            FunctionGas { contract: contract.clone(), function: function.clone(), calls, min, median, max }
        });
        let deployments = self.deployments.iter().map(|(contract, (histogram, size))| {
            let [count, min, median, max] = statistics(histogram);
            DeploymentGas { contract: contract.clone(), count, min, median, max, size: *size }
        });
        GasReport { version: VERSION, functions: functions.collect(), deployments: deployments.collect() }
    }
}

/// The count, the minimum, the median and the maximum.
fn statistics(histogram: &Histogram) -> [u64; 4] {
    let count: u64 = histogram.values().sum();
    let nth = |rank: u64| {
        let mut passed = 0;
        let reaches = |&(_, times): &(&u64, &u64)| {
            passed += times;
            passed > rank
        };
        histogram.iter().find(reaches).map_or(0, |(&gas, _)| gas)
    };
    let last = count.saturating_sub(1);
    [count, nth(0), nth(last / 2).midpoint(nth(count / 2)), nth(last)]
}

impl GasReport {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = devnode_text::read(path).map_err(|error| error.cause.to_string())?;
        let json: serde_json::Value = text.parse().map_err(|error| format!("it is not JSON: {error}"))?;
        if let Some(version) = json["version"].as_u64().filter(|&version| version != u64::from(VERSION)) {
            return Err(format!("it is of version {version}, and this devnode reads version {VERSION}"));
        }
        serde_json::from_str(&text).map_err(|error| format!("it is not a gas report: {error}"))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only string keys") + "\n"
    }

    /// Describes each median that is more than `tolerance` percent above the one in `saved`.
    pub fn rises_over(&self, saved: &Self, tolerance: f64) -> Vec<String> {
        let before = saved.medians();
        let rise = |(name, now): (String, u64)| {
            let before = *before.get(&name)?;
            let percent = (now as f64 - before as f64) * 100.0 / before as f64;
            (percent > tolerance).then(|| format!("{name}: {before} to {now} (+{percent:.2}%)"))
        };
        self.medians().into_iter().filter_map(rise).collect()
    }

    /// The rows of `saved` that this report lacks, and whether it has any of them at all.
    pub fn missing_of(&self, saved: &Self) -> (Vec<String>, bool) {
        let own = self.medians();
        let (found, missing): (Vec<_>, Vec<_>) = saved.medians().into_keys().partition(|name| own.contains_key(name));
        (missing, !found.is_empty())
    }

    fn medians(&self) -> BTreeMap<String, u64> {
        let functions = self.functions.iter().map(|it| (it.label(), it.median));
        functions
            .chain(self.deployments.iter().map(|it| (format!("new {}", it.contract.escape_debug()), it.median)))
            .collect()
    }

    pub fn table(&self) -> String {
        let functions = self.functions.iter().map(|it| (it.label(), vec![it.calls, it.min, it.median, it.max]));
        let deployments = self.deployments.iter().map(|it| {
            (it.contract.escape_debug().to_string(), vec![it.count, it.min, it.median, it.max, it.size as u64])
        });
        let width =
            functions.clone().chain(deployments.clone()).map(|(name, _)| name.chars().count()).fold(10, usize::max);
        let mut text = String::new();
        let mut section = |title: &str, headings: &[&str], rows: Vec<(String, Vec<u64>)>| {
            if !rows.is_empty() {
                _ = writeln!(
                    text,
                    "\n{title:width$}{}",
                    headings.iter().map(|it| format!("{it:>11}")).collect::<String>()
                );
            }
            for (name, numbers) in rows {
                _ = writeln!(text, "{name:width$}{}", numbers.iter().map(|it| format!("{it:>11}")).collect::<String>());
            }
        };
        section("Function", &["Calls", "Min", "Median", "Max"], functions.collect());
        section("Deployment", &["Count", "Min", "Median", "Max", "Bytes"], deployments.collect());
        if text.is_empty() {
            "\nNo gas to report: no transaction went to a contract that a build describes.\n".into()
        } else {
            text
        }
    }
}

impl FunctionGas {
    /// Control characters are escaped, because names come from users' files.
    fn label(&self) -> String {
        format!("{}.{}", self.contract, self.function).escape_debug().to_string()
    }
}
