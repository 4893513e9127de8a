//! Builds a program from text without the engine, so it runs no directive but a few declarations.

use concolog_program::{
    FileId, Label, PredicateKey, Program, Rule, SourceClause, SourceFile, dcg, pldoc,
};
use concolog_syntax::{Encoding, LineIndex, OpType, Quotes, Reader};
use concolog_term::{Atom, Term};

pub fn program(text: &str) -> Program {
    let mut program = Program::default();
    program.files.push(SourceFile {
        path: "test.pl".into(),
        text: text.into(),
        lines: LineIndex::new(text),
        encoding: Encoding::Utf8,
        needs_declaration: false,
        root: true,
        suite: false,
        module: None,
        declarations: Vec::new(),
        examples: Vec::new(),
    });
    let mut dynamic = Vec::new();
    let mut reader = Reader::new(text);
    while let Some(read) = reader.next_term(&program.operators, &program.flags) {
        let source = read.expect("the test's program is well formed");
        for block in pldoc::blocks(text, &source.comments) {
            let comment = &text[block.range()];
            let goals = pldoc::goals(comment, &program.operators, &program.flags);
            program.files[0].declarations.extend(pldoc::declarations(comment));
            program.files[0].examples.extend(goals.into_iter().map(|goal| goal.term));
        }
        let rule = match source.term.as_callable() {
            Some((":-", [directive])) => {
                declare(directive, &mut program, &mut dynamic);
                continue;
            }
            Some(("-->", [_, _])) => Rule::from_term(&dcg::translate_rule(&source.term).unwrap()),
            _ => Rule::from_term(&source.term),
        };
        let (own, head) = match rule.head.as_callable() {
            Some((":", [module, head])) => (module.as_atom(), head),
            _ => (program.files[0].module.as_ref().map(|(name, _)| name), &rule.head),
        };
        let (name, args) = head.as_callable().unwrap();
        let module = own.cloned().unwrap_or("user".into());
        let predicate = PredicateKey { module, ..key(name, args.len()) };
        let label = Label(program.clauses.len() as u32 + 1);
        let dynamic = dynamic.contains(&predicate);
        program.clauses.push(SourceClause {
            label,
            predicate,
            file: FileId(0),
            rule,
            source,
            dynamic,
        });
    }
    program
}

fn declare(directive: &Term, program: &mut Program, dynamic: &mut Vec<PredicateKey>) {
    match directive.as_callable() {
        Some(("module", [Term::Atom(name), exports])) => {
            program.files[0].module = Some((name.clone(), indicators(exports)));
        }
        Some(("dynamic", [predicates])) => dynamic.extend(indicators(predicates)),
        Some(("mode", [modes])) => {
            program.files[0].declarations.extend(pldoc::mode_directive(modes))
        }
        Some(("set_prolog_flag", [_, Term::Atom(value)])) => {
            program.flags.double_quotes = Quotes::from_name(value).unwrap_or(Quotes::String);
        }
        Some(("op", [priority, Term::Atom(kind), Term::Atom(name)])) => {
            let (priority, kind) =
                (priority.as_int().unwrap() as u16, OpType::from_name(kind).unwrap());
            program.operators.define(priority, kind, name).unwrap();
        }
        _ => {}
    }
}

fn indicators(term: &Term) -> Vec<PredicateKey> {
    let indicator = |term: &Term| match term.as_callable()? {
        ("/", [Term::Atom(name), arity]) => Some(key(name, arity.as_int()? as usize)),
        ("//", [Term::Atom(name), arity]) => Some(key(name, arity.as_int()? as usize + 2)),
        _ => None,
    };
    term.subterms().filter_map(indicator).collect()
}

pub fn key(name: &str, arity: usize) -> PredicateKey {
    PredicateKey { module: Atom::new("user"), name: name.into(), arity }
}
