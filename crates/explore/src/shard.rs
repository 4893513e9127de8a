//! One of several equal parts of a piece of work.

use std::fmt;
use std::str::FromStr;

/// Written `I/N`, with I from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Default for Shard {
    fn default() -> Shard {
        Shard::WHOLE
    }
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, count: 1 };
    const MAX_COUNT: usize = 10_000;

    /// Whether the item at this position, from 0, is its own. Exactly one shard says so.
    pub fn owns(self, position: usize) -> bool {
        position % self.count + 1 == self.number
    }

    /// Keeps its own items.
    pub(crate) fn share<T, C: FromIterator<T>>(self, items: impl IntoIterator<Item = T>) -> C {
        items
            .into_iter()
            .enumerate()
            .filter(|(position, _)| self.owns(*position))
            .map(|(_, item)| item)
            .collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((number, count))
                if 1 <= number && number <= count && count <= Shard::MAX_COUNT =>
            {
                Ok(Shard { number, count })
            }
            _ => Err(format!(
                "it must be I/N, such as 2/4, with I from 1 to N and N at most {}",
                Shard::MAX_COUNT
            )),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Shard, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}
