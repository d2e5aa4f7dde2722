//! The request's filters and sort, as `Api::echo_query` repeats them in `meta`.

use std::borrow::Cow;

use super::Parsed;
use crate::json::{self, Out};

/// Empty unless the switch is on.
#[derive(Clone, Debug, Default)]
pub(super) struct Echo {
    filter: EchoedKey,
    sort: Vec<String>,
}

/// What was sent under one key of a filter's name: further keys, as a group has, and operators.
#[derive(Clone, Debug, Default)]
struct EchoedKey {
    keys: Vec<(String, EchoedKey)>,
    operators: Vec<EchoedOperator>,
}

#[derive(Clone, Debug)]
struct EchoedOperator {
    /// `None` for a plain filter.
    operator: Option<String>,
    is_list: bool,
    values: Vec<String>,
}

impl Echo {
    pub(super) fn sort(&mut self, key: &str) {
        self.sort.push(key.to_owned());
    }

    /// `keys` are all those before the operator: any groups, and the field.
    pub(super) fn filter(&mut self, keys: &[&str], operator: Option<&str>, is_list: bool, values: &[Cow<'_, str>]) {
        let operators = &mut keys
            .iter()
            .fold(&mut self.filter, |outer, key| outer.key(key))
            .operators;

        let values = values.iter().map(|value| value.to_string());
        match operators.iter_mut().find(|sent| sent.operator.as_deref() == operator) {
            Some(sent) => sent.values.extend(values),
            None => operators.push(EchoedOperator {
                operator: operator.map(str::to_owned),
                is_list,
                values: values.collect(),
            }),
        }
    }

    fn write_filter(&self, out: &mut Vec<u8>, name: &str) {
        if !self.filter.keys.is_empty() {
            self.filter.write(out, name);
        }
    }

    fn write_sort(&self, out: &mut Vec<u8>, name: &str) {
        if !self.sort.is_empty() {
            out.member(name, &self.sort.join(","));
        }
    }
}

impl EchoedKey {
    /// What is under this key, which is added if it is new.
    fn key(&mut self, key: &str) -> &mut Self {
        let known = self.keys.iter().position(|known| known.0 == key).unwrap_or_else(|| {
            self.keys.push((key.to_owned(), Self::default()));
            self.keys.len() - 1
        });
        &mut self.keys[known].1
    }

    /// Appends `,"name":{…}`.
    fn write(&self, out: &mut Vec<u8>, name: &str) {
        out.key(name);
        let object = out.open("");
        for (nth, sent) in self.operators.iter().enumerate() {
            // A plain filter can share its name with an operator, and a name may be written only once.
            if self.operators[..nth]
                .iter()
                .all(|earlier| earlier.name() != sent.name())
            {
                self.write_operator(out, sent);
            }
        }
        for (key, inner) in &self.keys {
            inner.write(out, key);
        }
        out.close(object);
    }

    fn write_operator(&self, out: &mut Vec<u8>, sent: &EchoedOperator) {
        let alike = self.operators.iter().filter(|other| other.name() == sent.name());
        let values = alike.flat_map(|other| &other.values);
        let is_list = sent.is_list || values.clone().count() > 1;

        out.key(sent.name());
        out.put(if is_list { "[" } else { "" });
        for (nth, value) in values.enumerate() {
            out.put(if nth == 0 { "" } else { "," });
            json::string(out, value);
        }
        out.put(if is_list { "]" } else { "" });
    }
}

impl EchoedOperator {
    fn name(&self) -> &str {
        self.operator
            .as_deref()
            .unwrap_or(if self.values.len() == 1 { "eq" } else { "in" })
    }
}

impl Parsed {
    /// Appends `,"filter":{…},"sort":"…"` and their like, each only if the request has it and the
    /// name is not taken.
    pub(crate) fn write_echo(&self, out: &mut Vec<u8>, is_taken: &dyn Fn(&str) -> bool) {
        // On a relationship's URL, `filter` and `sort` are about its linkage.
        let primary = self.related.iter().find(|related| related.is_primary);
        let echo = primary.map_or(&self.echo, |related| &related.query.echo);

        let mut both_kinds = |name: &str, write: fn(&Echo, &mut Vec<u8>, &str)| {
            if !is_taken(name) {
                write(echo, out, name);
            }
            if !is_taken(&format!("{name}Included")) {
                let by_path = out.open(&format!(",\"{name}Included\":"));
                for related in self.related.iter().filter(|related| !related.is_primary) {
                    write(&related.query.echo, out, &related.path);
                }
                out.close_or_drop(by_path);
            }
        };
        both_kinds("filter", Echo::write_filter);
        both_kinds("sort", Echo::write_sort);

        if !self.counts.is_empty() && !is_taken("withCount") {
            let paths: Vec<_> = self.counts.iter().map(|counted| &*counted.path).collect();
            out.member("withCount", &paths.join(","));
        }
    }
}
