//! `include` and `fields`, and hiding.

use resourceful::{Api, Query, Resource};

use super::fleet::*;

#[test]
fn an_include_path_includes_each_of_its_steps_and_nothing_else() {
    let query = Query::<Ship>::parse("include=port.ships.captain,crew").unwrap();
    let paths = [
        "port",
        "port.ships",
        "port.ships.captain",
        "crew",
        "captain",
        "port.ships.crew",
        "",
    ];
    assert_eq!(
        paths.map(|path| query.includes(path)),
        [true, true, true, true, false, false, false]
    );
}

#[test]
fn an_empty_include_turns_the_defaults_off() {
    let includes = |api: Api, target| api.query::<Cargo>(target).unwrap().includes("packer");
    assert!(includes(Api::new(), ""));
    assert!(!includes(Api::new(), "include="));
    assert!(!includes(Api::new().hide::<Crate>("packer").unwrap(), ""));
}

#[test]
fn an_include_needs_only_one_variant_to_have_the_relationship() {
    assert!(
        Query::<Ship>::parse("include=cargo.packer")
            .unwrap()
            .includes("cargo.packer")
    );
    assert_eq!(
        fault("include=cargo.seal"),
        r#"include: "seal" is not a relationship of crates or tanks. Valid names are: packer."#
    );
}

#[test]
fn an_unknown_name_gets_the_nearest_or_the_list() {
    for (target, expected) in [
        (
            "include=prot",
            r#"include: "prot" is not a relationship of ships. Did you mean "port"?"#,
        ),
        (
            "include=name",
            r#"include: "name" is not a relationship of ships. Valid names are: port, captain, crew, cargo."#,
        ),
        (
            "include=captain.",
            r#"include: "" is not a relationship of people. There are none to choose from."#,
        ),
        (
            "fields[ships]=in_service",
            r#"fields[ships]: "in_service" is not a field of ships. Did you mean "inService"?"#,
        ),
        (
            "fields[ship]=name",
            r#"fields[ship]: "ship" is not a type that this document can hold. Did you mean "ships"?"#,
        ),
        (
            "fields=name",
            "fields: A fieldset must name its type, as in fields[ships].",
        ),
        (
            "includes=port",
            r#"includes: "includes" is not a parameter of this endpoint. Did you mean "include"?"#,
        ),
        (
            "include[port]=ships",
            r#"include[port]: "include" cannot be followed by "[port]"."#,
        ),
        (
            "fields[ships=name",
            "fields[ships: The square brackets in this name do not pair up.",
        ),
        (
            "fields[ships]x=name",
            "fields[ships]x: The square brackets in this name do not pair up.",
        ),
        ("include=%FF", "include: This is not UTF-8 once it is decoded."),
    ] {
        assert_eq!(fault(target), expected);
    }
}

#[test]
fn all_faults_come_in_one_answer() {
    let faults = faults_of(Query::<Ship>::parse(
        "include=a,port,b&fields[people]=c&sort=d&filter[tons]=e,1,f&page[size]=0&g",
    ));
    let parameters: Vec<_> = faults.iter().map(|fault| fault.split_once(':').unwrap().0).collect();
    assert_eq!(
        parameters,
        [
            "include",
            "include",
            "fields[people]",
            "sort",
            "filter[tons]",
            "filter[tons]",
            "page[size]",
            "g"
        ]
    );
}

#[test]
fn a_fieldset_may_be_empty_and_may_list_id_and_type() {
    let query = Query::<Ship>::parse("fields[ships]=id,name,type,port,name&fields[tanks]=&fields[people]=id").unwrap();
    assert_eq!(query.fields("ships"), Some(&["name", "port"][..]));
    assert_eq!(query.fields("tanks"), Some(&[][..]));
    assert_eq!(query.fields("people"), Some(&[][..]));
    assert_eq!(query.fields("ports"), None);
}

#[test]
fn two_structs_with_one_type_share_a_fieldset() {
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Owner {
        id: u64,
        shares: u8,
        #[resource(relationship = Ship)]
        ship: u64,
    }
    assert_eq!(
        Query::<Owner>::parse("fields[people]=wage,shares")
            .unwrap()
            .fields("people")
            .unwrap(),
        ["wage", "shares"]
    );
}

#[test]
fn only_the_wire_name_of_a_renamed_field_works() {
    assert_eq!(ids("fields[ships]=tons&sort=tons&filter[tons][lt]=50"), [3, 2]);
    for name in ["gross_tonnage", "grossTonnage"] {
        let target = format!("fields[ships]={name}&sort={name}&filter[{name}]=1");
        assert_eq!(faults_of(Query::<Ship>::parse(&target)).len(), 3);
    }
}

#[test]
fn a_hidden_field_is_refused_exactly_as_one_that_does_not_exist() {
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Unpaid {
        id: u64,
        #[resource(sort, filter)]
        name: String,
    }
    let staff = Api::new().bare_filters(true);
    let guest = staff.clone().hide::<Person>("wage").unwrap();
    for target in [
        "sort=wage",
        "sort=wages",
        "sort=x",
        "filter[wage][gt]=5",
        "fields[people]=wage",
        "wage=5",
    ] {
        assert_eq!(
            faults_of(guest.query::<Person>(target)),
            faults_of(staff.query::<Unpaid>(target))
        );
    }
    for target in ["sort=captain.wage", "filter[crew.wage][gt]=5", "captain.wage=5"] {
        assert!(staff.query::<Ship>(target).is_ok());
        assert!(fault_by(&guest, target).ends_with(r#" by. Did you mean "name"?"#));
    }
}

#[test]
fn a_hidden_relationship_hides_the_paths_and_types_behind_it() {
    let guest = Api::new().hide::<Ship>("port").unwrap();
    for target in [
        "include=port",
        "sort=port.name",
        "filter[port]=7",
        "fields[ships]=port",
        "fields[ports]=name",
    ] {
        assert!(Query::<Ship>::parse(target).is_ok());
        let fault = fault_by(&guest, target);
        assert!(!fault.rsplit_once(". ").unwrap().1.contains("port"), "{fault}");
    }
}

#[test]
fn a_field_hidden_in_one_variant_does_not_order_that_variant() {
    let tank = |id, weight| Cargo::Tank(Tank { id, weight, litres: 0 });
    let cargo = [
        tank(1, 9),
        tank(2, 1),
        Cargo::Crate(Crate {
            id: 3,
            weight: 5,
            packer: 1,
        }),
    ];
    let order = |api: Api| {
        let page = api
            .query::<Cargo>("sort=weight")
            .unwrap()
            .select(&cargo)
            .page()
            .unwrap();
        page.iter()
            .map(|row| cargo.iter().position(|it| std::ptr::eq(it, *row)).unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(order(Api::new()), [1, 2, 0]);
    assert_eq!(order(Api::new().hide::<Tank>("weight").unwrap()), [2, 0, 1]);
}

#[test]
fn a_write_only_field_is_unknown() {
    assert_eq!(
        fault("fields[ships]=radioKey"),
        "fields[ships]: \"radioKey\" is not a field of ships. Valid names are: name, motto, tons, draught, inService, \
         rig, log, port, captain, crew, cargo."
    );
}
