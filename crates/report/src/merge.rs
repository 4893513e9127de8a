//! Joins the JSON reports of the shards of one command.

use std::collections::BTreeSet;

use concolog_explore::{Shard, StopReason};
use serde_json::{Value, json};

use crate::json::FORMAT;

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn numbers(value: &Value) -> BTreeSet<u64> {
    items(value).iter().filter_map(Value::as_u64).collect()
}

/// Adds those of `more` that `list` lacks.
fn unite(list: &mut Value, more: &Value, same: impl Fn(&Value, &Value) -> bool) {
    let mut all = items(list).to_vec();
    for item in items(more) {
        if !all.iter().any(|known| same(known, item)) {
            all.push(item.clone());
        }
    }
    *list = all.into();
}

fn read(name: &str, text: &str) -> Result<(Shard, Value), String> {
    let report: Value =
        serde_json::from_str(text).map_err(|error| format!("{name} is not JSON: {error}"))?;
    let is_sound =
        report["entries"].as_array().is_some_and(|entries| entries.iter().all(Value::is_object))
            && report["coverage"].is_object();
    if report["format"] != FORMAT || !is_sound {
        return Err(format!("{name} is not a report in format {FORMAT}"));
    }
    let shard = report["shard"].as_str().and_then(|shard| shard.parse().ok());
    Ok((shard.ok_or_else(|| format!("{name} was not written with --shard"))?, report))
}

/// Takes the name and the text of each report. Every shard must be there, once.
pub fn merge(reports: &[(String, String)]) -> Result<String, String> {
    let mut shards =
        reports.iter().map(|(name, text)| read(name, text)).collect::<Result<Vec<_>, _>>()?;
    shards.sort_by_key(|(shard, _)| shard.number);
    let count = shards.first().map_or(0, |(shard, _)| shard.count);
    if !shards.iter().map(|(shard, _)| *shard).eq((1..=count).map(|number| Shard { number, count }))
    {
        let given: Vec<String> = shards.iter().map(|(shard, _)| shard.to_string()).collect();
        return Err(format!(
            "each of the {count} shards is needed once, but these were given: {}",
            given.join(", ")
        ));
    }
    let mut reports = shards.into_iter().map(|(_, report)| report);
    let mut whole = reports.next().unwrap_or_default();
    for report in reports {
        if ["clauses", "branches"]
            .iter()
            .any(|kind| report["coverage"][kind]["total"] != whole["coverage"][kind]["total"])
        {
            return Err("the reports are not of the same program".to_owned());
        }
        add(&mut whole, report);
    }
    // Each shard has tried the mutants with its own tests only, so no count holds for the whole.
    whole.as_object_mut().map(|fields| {
        ["shard", "mutants", "survivors", "untried_mutants"].map(|name| fields.remove(name))
    });
    Ok(whole.to_string() + "\n")
}

fn add(whole: &mut Value, mut report: Value) {
    whole["verified"] = (whole["verified"] == true && report["verified"] == true).into();
    for list in ["unsupported", "dropped", "findings", "notes", "properties"]
        .into_iter()
        .filter(|list| report[list].is_array())
    {
        let same = |left: &Value, right: &Value| {
            left == right
                || (left["fingerprint"].is_string() && left["fingerprint"] == right["fingerprint"])
        };
        unite(&mut whole[list], &report[list], same);
    }
    add_coverage(&mut whole["coverage"], &report["coverage"]);
    let Some(entries) = whole["entries"].as_array_mut() else { return };
    for entry in report["entries"].as_array_mut().map(std::mem::take).unwrap_or_default() {
        match entries
            .iter_mut()
            .find(|known| known["entry"] == entry["entry"] && known["file"] == entry["file"])
        {
            Some(known) => add_entry(known, entry),
            None => entries.push(entry),
        }
    }
}

fn add_coverage(whole: &mut Value, part: &Value) {
    let mut missed = json!({});
    for kind in ["clauses", "branches"] {
        let left = &numbers(&whole["missed"][kind]) & &numbers(&part["missed"][kind]);
        let total = whole[kind]["total"].as_u64().unwrap_or(0);
        whole[kind] = json!({"covered": total.saturating_sub(left.len() as u64), "total": total});
        missed[kind] = left.into_iter().collect();
    }
    unite(&mut whole["uncovered"], &part["uncovered"], Value::eq);
    let left = numbers(&missed["branches"]);
    let is_left = |uncovered: &&Value| {
        uncovered["branch"].as_u64().is_some_and(|branch| left.contains(&branch))
    };
    whole["uncovered"] = items(&whole["uncovered"]).iter().filter(is_left).cloned().collect();
    whole["missed"] = missed;
}

fn add_entry(whole: &mut Value, mut part: Value) {
    for count in ["runs", "divergences"] {
        whole[count] = whole[count]
            .as_u64()
            .unwrap_or(0)
            .saturating_add(part[count].as_u64().unwrap_or(0))
            .into();
    }
    whole["complete"] = (whole["complete"] == true && part["complete"] == true).into();
    let reason = StopReason::ALL.into_iter().rfind(|reason| {
        whole["stopped_by"] == reason.name() || part["stopped_by"] == reason.name()
    });
    whole["stopped_by"] = reason.unwrap_or_default().name().into();
    unite(&mut whole["precision_lost"], &part["precision_lost"], Value::eq);
    if let (Some(tests), Some(more)) = (whole["tests"].as_array_mut(), part["tests"].as_array_mut())
    {
        tests.append(more);
    }
}
