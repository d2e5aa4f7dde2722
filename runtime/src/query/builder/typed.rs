//! Ties a builder to a Rust type: checks its names, and asks for what the type reads.

use percent_encoding::percent_decode_str;

use super::Builder;
use super::term::Term;
use crate::error::{Error, Result, quoted, suggest};
use crate::resource::{Descriptor, Field, ResourceType};

/// The structs that some place in a document can be read into. An enum has several.
type Structs = Vec<&'static Descriptor>;

impl Builder {
    /// Asks for just what `T` reads: an `include` of each relationship that must hold its resources, and a fieldset
    /// for each type that the includes reach.
    ///
    /// A `Ref`, a `Lazy` or an id can do without its resource. To have that included too, call
    /// [`include`](Self::include) before this, or mark a field of `T` itself `#[resource(include)]`.
    ///
    /// ```
    /// use resourceful::query::Builder;
    /// use resourceful::{FromResource, Ref};
    ///
    /// #[derive(FromResource)]
    /// #[resource(type = "ships", client)]
    /// struct Ship {
    ///     name: String,
    ///     #[resource(relationship)]
    ///     port: Port,
    ///     #[resource(relationship)]
    ///     sister: Ref<Ship>,
    /// }
    ///
    /// #[derive(FromResource)]
    /// #[resource(type = "ports", client)]
    /// struct Port { city: String }
    ///
    /// assert_eq!(
    ///     Builder::new().select::<Ship>().to_string(),
    ///     "include=port&fields%5Bships%5D=name,port,sister&fields%5Bports%5D=city"
    /// );
    /// ```
    pub fn select<T: ResourceType>(mut self) -> Self {
        let root = Vec::from_iter(T::descriptor().structs());

        // What the program included may itself need more, so the search also starts at each step of those paths.
        let mut search = Needs::default();
        search.visit("", &root, &mut Vec::new());
        for path in self.items("include") {
            let ends = path.match_indices('.').map(|dot| dot.0).chain([path.len()]);
            for start in ends.map(|end| &path[..end]) {
                if let Ok(structs) = related(&root, start) {
                    search.visit(&format!("{start}."), &structs, &mut Vec::new());
                }
            }
        }

        // A path includes those that it starts with, so only the longest are asked for.
        let covers = |longer: &String, path: &str| longer.strip_prefix(path).is_some_and(|rest| rest.starts_with('.'));
        for path in &search.paths {
            let asked = self.items("include");
            if !asked.contains(path) && !asked.iter().chain(&search.paths).any(|other| covers(other, path)) {
                self = self.include([path]);
            }
        }

        // A flattened map reads every attribute, so its type gets no fieldset.
        let reads_all = |name| search.reached.iter().any(|it| it.name == name && it.map().is_some());
        for &descriptor in search.reached.iter().filter(|it| !reads_all(it.name)) {
            let asked = self.items(&format!("fields[{}]", descriptor.name));
            let names = read_fields(descriptor).map(|field| field.name);
            self = self.fields(descriptor.name, names.filter(|name| !asked.iter().any(|it| it == name)));
        }
        self
    }

    /// Checks that each path and field that the query names is one of `T`'s, so that a misspelling fails before it is
    /// sent. Whether the server can sort or filter by a field is for the server to say.
    ///
    /// ```
    /// use resourceful::FromResource;
    /// use resourceful::query::Builder;
    ///
    /// #[derive(FromResource)]
    /// #[resource(type = "ships", client)]
    /// struct Ship { name: String }
    ///
    /// assert!(Builder::new().sort(["-name"]).check::<Ship>().is_ok());
    /// assert_eq!(
    ///     Builder::new().sort(["-nmae"]).check::<Ship>().unwrap_err().to_string(),
    ///     r#"400 Bad Request: Type "ships" has no field "nmae". Did you mean "name"? (at sort)"#
    /// );
    /// ```
    ///
    /// # Errors
    ///
    /// A 400 with one object for each unknown name, which offers the nearest.
    pub fn check<T: ResourceType>(self) -> Result<Self> {
        let root = Vec::from_iter(T::descriptor().structs());
        let mut faults = Vec::new();

        for (name, value) in &self.pairs {
            let details = check_parameter(&root, name, &decoded(value));
            faults.extend(
                details
                    .into_iter()
                    .map(|it| Error::bad_request(it).with_parameter(name)),
            );
        }
        check_terms(&root, "", &self.terms, &mut faults);

        faults.into_iter().reduce(Error::merge).map_or(Ok(self), Err)
    }

    /// The items of the list that has this name.
    fn items(&self, name: &str) -> Vec<String> {
        let named = self.pairs.iter().filter(|pair| pair.0 == name);
        named.flat_map(|pair| decoded(&pair.1)).collect()
    }
}

fn decoded(list: &str) -> Vec<String> {
    let list = percent_decode_str(list).decode_utf8_lossy();
    list.split(',')
        .filter(|item| !item.is_empty())
        .map(Into::into)
        .collect()
}

/// The fields that a response can give a struct.
fn read_fields(descriptor: &'static Descriptor) -> impl Iterator<Item = &'static Field> {
    let fields = descriptor.fields().map(|(_, field)| field);
    fields.filter(|field| field.is_field() && !field.write_only && !field.computed)
}

/// The includes that a type needs, and the structs that they reach.
#[derive(Default)]
struct Needs {
    paths: Vec<String>,
    reached: Structs,
}

impl Needs {
    /// `prefix` is the path to `structs`, with a dot. `above` are the relationships on the way there.
    fn visit(&mut self, prefix: &str, structs: &Structs, above: &mut Vec<&'static Field>) {
        for &descriptor in structs {
            if !self.reached.iter().any(|it| std::ptr::eq(*it, descriptor)) {
                self.reached.push(descriptor);
            }

            for field in read_fields(descriptor) {
                let Some(relationship) = field.relationship() else {
                    continue;
                };
                let can_do_without = relationship.cardinality.by_id || relationship.cardinality.lazy;
                let is_wanted = !can_do_without || relationship.default_include && prefix.is_empty();
                // A struct that holds itself would need a path with no end, so it is asked for one step deep.
                if !is_wanted || above.iter().any(|it| std::ptr::eq(*it, field)) {
                    continue;
                }

                let path = format!("{prefix}{}", field.name);
                above.push(field);
                self.visit(&format!("{path}."), &(relationship.target)().structs().collect(), above);
                above.pop();
                if !self.paths.contains(&path) {
                    self.paths.push(path);
                }
            }
        }
    }
}

/// What is wrong with the names in a parameter that is not a filter.
fn check_parameter(root: &Structs, name: &str, items: &[String]) -> Vec<String> {
    let each = |check: &dyn Fn(&str) -> Result<(), String>| items.iter().filter_map(|it| check(it).err()).collect();
    let (family, key) = name.split_once('[').unwrap_or((name, ""));
    let (key, after_key) = key.split_once(']').unwrap_or((key, ""));

    let checked = match family {
        "include" | "withCount" => Ok(each(&|path| related(root, path).map(drop))),
        "sort" if key.is_empty() => Ok(each(&|key| sort_key(root, key))),
        "sortIncluded" => related(root, key).map(|structs| each(&|key| sort_key(&structs, key))),
        "fields" => of_type(root, key).map(|structs| each(&|name| field(&structs, name))),
        "page" if !after_key.is_empty() => related(root, key).map(|_| Vec::new()),
        _ => Ok(Vec::new()),
    };
    checked.unwrap_or_else(|fault| vec![fault])
}

/// `under` is the dotted path of the relationship that the terms are about, with a dot after it.
fn check_terms(structs: &Structs, under: &str, terms: &[Term], faults: &mut Vec<Error>) {
    for term in terms {
        let (path, checked) = match term {
            Term::Compare(path, ..) | Term::In(path, _) | Term::NotIn(path, _) => (path, field_at(structs, path)),
            Term::Count(path, ..) => (path, related(structs, path).map(drop)),
            Term::Some(path, group) | Term::Included(path, group) => {
                let inside = related(structs, path);
                (
                    path,
                    inside.map(|inside| check_terms(&inside, &format!("{under}{path}."), group, faults)),
                )
            }
            Term::Any(groups) => {
                groups
                    .iter()
                    .for_each(|group| check_terms(structs, under, group, faults));
                continue;
            }
            Term::All(group) | Term::Not(group) => {
                check_terms(structs, under, group, faults);
                continue;
            }
            Term::Verbatim(..) => continue,
        };
        faults.extend(
            checked
                .err()
                .map(|it| Error::bad_request(it).with_parameter(format!("filter[{under}{path}]"))),
        );
    }
}

fn sort_key(structs: &Structs, key: &str) -> Result<(), String> {
    let key = key.strip_prefix('-').unwrap_or(key);
    match key.strip_prefix("count(").and_then(|path| path.strip_suffix(')')) {
        Some(path) => related(structs, path).map(drop),
        None => field_at(structs, key),
    }
}

/// Checks a dotted path that ends at a field or an id.
fn field_at(structs: &Structs, path: &str) -> Result<(), String> {
    let (structs, last) = match path.rsplit_once('.') {
        Some((start, last)) => (&related(structs, start)?, last),
        None => (structs, path),
    };
    if last == "id" { Ok(()) } else { field(structs, last) }
}

fn field(structs: &Structs, name: &str) -> Result<(), String> {
    if structs.iter().any(|it| it.find(name).is_some() || it.map().is_some()) {
        return Ok(());
    }
    let fields = structs.iter().flat_map(|it| it.fields()).filter(|it| it.1.is_field());
    Err(unknown(structs, "field", name, fields.map(|it| it.1.name)))
}

/// Where a dotted path of relationships leads.
fn related(start: &Structs, path: &str) -> Result<Structs, String> {
    let mut structs = start.clone();
    for step in path.split('.') {
        let all = || structs.iter().flat_map(|it| it.relationships());
        let mut next = Structs::new();
        for (_, _, relationship) in all().filter(|it| it.1.name == step) {
            add_new(&mut next, (relationship.target)());
        }

        if next.is_empty() {
            return Err(unknown(&structs, "relationship", step, all().map(|it| it.1.name)));
        }
        structs = next;
    }
    Ok(structs)
}

/// The structs of this type, among all that relationships lead to from `root`.
fn of_type(root: &Structs, name: &str) -> Result<Structs, String> {
    let (mut reached, mut next) = (root.clone(), 0);
    while let Some(descriptor) = reached.get(next) {
        for (_, _, relationship) in descriptor.relationships() {
            add_new(&mut reached, (relationship.target)());
        }
        next += 1;
    }

    let named = Structs::from_iter(reached.iter().copied().filter(|it| it.name == name));
    if named.is_empty() {
        let advice = suggest(name, reached.iter().map(|it| it.name));
        return Err(format!("No relationship leads to the type {}. {advice}", quoted(name)));
    }
    Ok(named)
}

fn add_new(structs: &mut Structs, target: &'static Descriptor) {
    for descriptor in target.structs() {
        if !structs.iter().any(|known| std::ptr::eq(*known, descriptor)) {
            structs.push(descriptor);
        }
    }
}

fn unknown<'a>(structs: &Structs, noun: &str, name: &str, valid: impl Iterator<Item = &'a str>) -> String {
    let mut types = Vec::from_iter(structs.iter().map(|it| quoted(it.name)));
    types.dedup();
    let advice = suggest(name, valid);
    format!("Type {} has no {noun} {}. {advice}", types.join(" or "), quoted(name))
}
