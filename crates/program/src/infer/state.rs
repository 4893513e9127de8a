//! How far the variables of a clause are bound at one point in it.

use concolog_term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    Free,
    Partial,
    Ground,
}

pub fn weakest(left: Vec<Level>, right: Vec<Level>) -> Vec<Level> {
    left.into_iter().zip(right).map(|(left, right)| left.min(right)).collect()
}

#[derive(Clone)]
pub struct State<'a> {
    /// By variable.
    levels: Vec<Level>,
    /// Pairs of terms that are bound as far as each other.
    pub links: Vec<(&'a Term, &'a Term)>,
    /// No run gets here.
    pub is_dead: bool,
}

impl<'a> State<'a> {
    pub fn new(var_count: usize) -> State<'a> {
        State { levels: vec![Level::Free; var_count], links: Vec::new(), is_dead: false }
    }

    pub fn level(&self, term: &Term) -> Level {
        match term {
            Term::Var(var) => self.levels[var.index()],
            _ if term.var_occurrences().all(|var| self.levels[var.index()] == Level::Ground) => {
                Level::Ground
            }
            _ => Level::Partial,
        }
    }

    pub fn holes(&self, term: &Term) -> u32 {
        term.var_occurrences().filter(|var| self.levels[var.index()] != Level::Ground).count()
            as u32
    }

    pub fn levels_of(&self, terms: &[Term]) -> Vec<Level> {
        terms.iter().map(|term| self.level(term)).collect()
    }

    pub fn raise(&mut self, term: &Term, level: Level) {
        if level == Level::Ground {
            term.var_occurrences().for_each(|var| self.levels[var.index()] = level);
        } else if let Term::Var(tail) = term.list_prefix().1 {
            self.levels[tail.index()] = self.levels[tail.index()].max(level);
        }
    }

    pub fn propagate(&mut self) {
        loop {
            let mut links = std::mem::take(&mut self.links);
            let count = links.len();
            links.retain(|(left, right)| {
                let level = self.level(left).max(self.level(right));
                for side in [left, right] {
                    if level == Level::Ground || side.as_var().is_some() {
                        self.raise(side, level);
                    }
                }
                level != Level::Ground
            });
            self.links = links;
            if self.links.len() == count {
                return;
            }
        }
    }

    pub fn join(&mut self, other: State<'a>) {
        if self.is_dead {
            *self = other;
        } else if !other.is_dead {
            self.levels = weakest(std::mem::take(&mut self.levels), other.levels);
            let own = self.links.len();
            for link in other.links {
                if !self.links[..own].contains(&link) {
                    self.links.push(link);
                }
            }
        }
    }
}
