//! The request's filters and sort, as `Api::echo_query` repeats them in `meta`.

use std::borrow::Cow;

use super::Parsed;
use crate::json;

/// Empty unless the switch is on.
#[derive(Clone, Debug, Default)]
pub(super) struct Echo {
    /// Each field, with its operators.
    filters: Vec<(String, Vec<Sent>)>,
    sort: Vec<String>,
}

#[derive(Clone, Debug)]
struct Sent {
    /// `None` for a plain filter.
    operator: Option<String>,
    is_list: bool,
    values: Vec<String>,
}

impl Echo {
    pub(super) fn sort(&mut self, key: &str) {
        self.sort.push(key.to_owned());
    }

    pub(super) fn filter(&mut self, field: &str, operator: Option<&str>, is_list: bool, values: &[Cow<'_, str>]) {
        let known = self
            .filters
            .iter()
            .position(|known| known.0 == field)
            .unwrap_or_else(|| {
                self.filters.push((field.to_owned(), Vec::new()));
                self.filters.len() - 1
            });
        let (sent, values) = (&mut self.filters[known].1, values.iter().map(|value| value.to_string()));
        match sent.iter_mut().find(|sent| sent.operator.as_deref() == operator) {
            Some(sent) => sent.values.extend(values),
            None => sent.push(Sent {
                operator: operator.map(str::to_owned),
                is_list,
                values: values.collect(),
            }),
        }
    }
}

impl Sent {
    fn name(&self) -> &str {
        self.operator
            .as_deref()
            .unwrap_or(if self.values.len() == 1 { "eq" } else { "in" })
    }
}

impl Parsed {
    /// Appends `,"filter":{…},"sort":"…"`, each only if the request has it and the name is not taken.
    pub(crate) fn write_echo(&self, out: &mut Vec<u8>, is_taken: &dyn Fn(&str) -> bool) {
        let Echo { filters, sort } = &self.echo;
        let filters = if is_taken("filter") { &[] } else { filters.as_slice() };
        for (nth, (field, sent)) in filters.iter().enumerate() {
            out.extend_from_slice(if nth == 0 { b",\"filter\":{" } else { b"," });
            json::string(out, field);
            write_operators(out, sent);
        }
        if !filters.is_empty() {
            out.push(b'}');
        }
        if !sort.is_empty() && !is_taken("sort") {
            out.extend_from_slice(b",\"sort\":");
            json::string(out, &sort.join(","));
        }
    }
}

fn write_operators(out: &mut Vec<u8>, all: &[Sent]) {
    for (nth, sent) in all.iter().enumerate() {
        // A plain filter can share its name with an operator, and a name may be written only once.
        let name = sent.name();
        if all[..nth].iter().any(|earlier| earlier.name() == name) {
            continue;
        }
        out.extend_from_slice(if nth == 0 { b":{" } else { b"," });
        json::string(out, name);
        let values = all
            .iter()
            .filter(|other| other.name() == name)
            .flat_map(|other| &other.values);
        let is_list = sent.is_list || values.clone().count() > 1;
        out.extend_from_slice(if is_list { b":[" } else { b":" });
        for (nth, value) in values.enumerate() {
            out.extend_from_slice(if nth == 0 { b"" } else { b"," });
            json::string(out, value);
        }
        out.extend_from_slice(if is_list { b"]" } else { b"" });
    }
    out.push(b'}');
}
