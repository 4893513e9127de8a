//! The built-ins on attributed variables.

use super::{Table, require};
use crate::database::Native;
use crate::machine::{CELLS_PER_STEP, Flow, Machine, Signal};
use crate::store::{Address, Cell};

pub(super) const NATIVES: Table<Native> = &[
    ("attvar", 1, |m| Ok(m.store.attributes(m.registers[0]).is_some())),
    ("get_attr", 3, get_attr),
    ("put_attr", 3, put_attr),
    ("del_attr", 2, del_attr),
    ("get_attrs", 2, get_attrs),
    ("put_attrs", 2, put_attrs),
    ("del_attrs", 1, del_attrs),
    ("term_attvars", 2, term_attvars),
    ("$all_attvars", 1, all_attvars),
];

fn unbound(m: &mut Machine, cell: Cell) -> Result<Address, Signal> {
    cell.as_var()
        .ok_or_else(|| Signal::Error(m.store.new_compound("uninstantiation_error", &[cell])))
}

fn get_attr(m: &mut Machine) -> Flow {
    let [var, module, value] = m.args();
    if m.store.attributes(var).is_none() {
        return Ok(false);
    }
    let module = require::name(m, module)?;
    Ok(m.store.attribute(var, module).is_some_and(|found| m.unify(value, found)))
}

fn put_attr(m: &mut Machine) -> Flow {
    let [var, module, value] = m.args();
    let module = require::name(m, module)?;
    let var = unbound(m, var)?;
    m.store.put_attribute(var, module, value);
    Ok(true)
}

fn del_attr(m: &mut Machine) -> Flow {
    let [var, module] = m.args();
    let module = require::name(m, module)?;
    if let Some(var) = var.as_var() {
        m.store.delete_attribute(var, module);
    }
    Ok(true)
}

fn get_attrs(m: &mut Machine) -> Flow {
    let [var, attributes] = m.args();
    Ok(m.store.attributes(var).is_some_and(|found| m.unify(attributes, found)))
}

fn put_attrs(m: &mut Machine) -> Flow {
    let [var, attributes] = m.args();
    let var = unbound(m, var)?;
    m.store.put_attributes(var, attributes);
    Ok(true)
}

fn del_attrs(m: &mut Machine) -> Flow {
    if let Some(var) = m.args::<1>()[0].as_var() {
        m.store.put_attributes(var, Cell::NIL);
    }
    Ok(true)
}

fn term_attvars(m: &mut Machine) -> Flow {
    let variables = m.store.attributed_variables(m.registers[0]);
    let list = m.store.new_list(&variables, Cell::NIL);
    Ok(m.unify(m.registers[1], list))
}

fn all_attvars(m: &mut Machine) -> Flow {
    m.spend((m.store.top() / CELLS_PER_STEP) as u64)?;
    let list = m.store.new_list(&m.store.all_attributed(), Cell::NIL);
    Ok(m.unify(m.registers[0], list))
}
