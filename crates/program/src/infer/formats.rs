//! What the directives of `format/2` ask of their arguments.

use concolog_term::Term;

use super::graph::Use;

/// A use for each argument in turn. It is empty if the template is not written out.
pub fn format_uses(template: &Term) -> Vec<Use> {
    let (Term::Atom(text) | Term::String(text)) = template else { return Vec::new() };
    let mut uses = Vec::new();
    let mut chars = text.chars();
    while chars.any(|c| c == '~') {
        let mut directive = chars.find(|c| !c.is_ascii_digit());
        if let Some(prefix @ ('`' | '*')) = directive {
            uses.extend((prefix == '*').then_some(Use::Integer));
            directive = chars.nth(usize::from(prefix == '`'));
        }
        uses.extend(match directive {
            Some('d' | 'D' | 'r' | 'R') => Some(Use::Integer),
            Some('e' | 'f' | 'g') => Some(Use::Arithmetic),
            Some('c') => Some(Use::Code),
            Some('s') => Some(Use::Text),
            Some('a' | 'w' | 'p' | 'q' | 'k' | 'i') => Some(Use::Atomic),
            _ => None,
        });
    }
    uses
}
