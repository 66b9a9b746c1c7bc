//! A merchant's own JSON on a record.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::{Invalid, invalid, text::NO_NUL};

pub const MAX_BYTES: usize = 64 * 1024;
pub const MAX_LEVELS: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Metadata(Map<String, Value>);

impl Metadata {
    pub fn new(entries: Map<String, Value>) -> Result<Self, Invalid> {
        check_object(&entries, 1)?;
        if serde_json::to_vec(&entries).map_or(true, |json| json.len() > MAX_BYTES) {
            return invalid("Metadata can be at most 64 KiB.");
        }
        Ok(Self(entries))
    }

    pub fn entries(&self) -> &Map<String, Value> {
        &self.0
    }

    /// This with each key of `changes` replaced, or removed where its value is null.
    pub fn merged(&self, changes: &Map<String, Value>) -> Result<Self, Invalid> {
        let mut merged = self.0.clone();
        merged.extend(changes.clone());
        merged.retain(|key, _| changes.get(key) != Some(&Value::Null));
        Self::new(merged)
    }
}

fn check_object(object: &Map<String, Value>, level: usize) -> Result<(), Invalid> {
    if object.keys().any(|key| key.contains('\0')) {
        return invalid(NO_NUL);
    }
    // serde_json would read an object with such a key back as a number, or fail to read it.
    if object.keys().any(|key| key.starts_with("$serde_json::")) {
        return invalid("A metadata key cannot start with $serde_json::.");
    }
    check_children(&mut object.values(), level)
}

fn check_children(children: &mut dyn Iterator<Item = &Value>, level: usize) -> Result<(), Invalid> {
    if level > MAX_LEVELS {
        return invalid(format!("Metadata can be at most {MAX_LEVELS} levels deep."));
    }
    for child in children {
        match child {
            Value::Object(object) => check_object(object, level + 1)?,
            Value::Array(items) => check_children(&mut items.iter(), level + 1)?,
            Value::String(text) if text.contains('\0') => return invalid(NO_NUL),
            _ => {}
        }
    }
    Ok(())
}
