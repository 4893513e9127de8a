//! How far an entry was searched.

use concolog_explore::goals::mentions;
use concolog_explore::{Campaign, Extent, Searched, Summary, Target};
use concolog_program::{Signature, SourceClause};
use concolog_term::{Kinds, Type};

pub(crate) const VARIABLE_TESTS: [&str; 4] = ["var", "nonvar", "ground", "term_variables"];

#[derive(Clone)]
pub struct Examined {
    pub signature: Signature,
    pub summary: Summary,
    pub is_property: bool,
    /// The well-typed inputs whose every path was run.
    pub extent: Option<Extent>,
    /// No goal showed a fault or a difference, nor a sign of one that the extent would hide.
    pub clean: bool,
}

impl Examined {
    /// The extent is the least of those of the searches, unless one of them has missed inputs on its paths.
    pub(crate) fn of<'s>(
        campaign: &Campaign,
        entry: usize,
        searches: impl Iterator<Item = (usize, &'s Searched)> + Clone,
        has_blind_spot: impl Fn(usize, &Searched) -> bool,
    ) -> Examined {
        let (signature, mut summary) = (campaign.signatures[entry].clone(), Summary::default());
        searches.clone().for_each(|(_, searched)| summary.merge(&searched.summary));
        let extents =
            searches.map(|(position, it)| it.extent.filter(|_| !has_blind_spot(position, it)));
        Examined {
            signature,
            summary,
            is_property: false,
            extent: extents.min().flatten(),
            clean: true,
        }
    }
}

/// Whether the inputs may have parts that the clauses tell from unbound ones. No search has tried those.
pub(crate) fn looks_for_variables<'p>(
    target: &Target,
    mut clauses: impl Iterator<Item = &'p SourceClause>,
) -> bool {
    let is_open = |part: &Type| matches!(part, Type::Kinds(it) if it.intersects(Kinds::COMPOUND));
    target.inputs.iter().any(|input| input.declared.has_part(&is_open))
        && clauses.any(|clause| {
            let mut goals = clause.rule.guard.iter().chain([&clause.rule.body]);
            goals.any(|goal| mentions(goal, &VARIABLE_TESTS))
        })
}
