//! Two shops get the same random requests from one tenant. In one of them another tenant is at work too,
//! and a hidden phone differs. The first tenant must not be able to tell them apart.

use fastrand::Rng;
use serde_json::{Value, json};

use super::client::{Stock, User, document, id, many, name, one, operations, start};
use crate::sql::database::{Database, administer};

/// Makes each tenant's ids depend only on that tenant's writes.
const PREDICTABLE_IDS: &str = "
    CREATE SEQUENCE ids1; CREATE SEQUENCE ids2;
    CREATE FUNCTION next_id() RETURNS trigger LANGUAGE plpgsql AS $$
    DECLARE tenant text := right(NEW.tenant_id::text, 1); number text := nextval('ids' || tenant) || tenant;
    BEGIN
        RETURN jsonb_populate_record(NEW, jsonb_build_object('id', CASE TG_TABLE_NAME WHEN 'categories' THEN number ELSE md5(number) END));
    END $$;
    DO $$ DECLARE name text; BEGIN
        FOREACH name IN ARRAY ARRAY['customers', 'categories', 'products', 'orders', 'order_lines'] LOOP
            EXECUTE format('CREATE TRIGGER ids BEFORE INSERT ON %I FOR EACH ROW EXECUTE FUNCTION next_id()', name);
        END LOOP;
    END $$";

/// A type, and each of its relationships with its target.
type Shape = (&'static str, &'static [(&'static str, &'static str)]);

const TYPES: [Shape; 5] = [
    ("customers", &[("orders", "orders")]),
    ("categories", &[("products", "products")]),
    ("products", &[("categories", "categories")]),
    ("orders", &[("customer", "customers"), ("lines", "lines")]),
    ("lines", &[("order", "orders"), ("product", "products")]),
];

const PHONE_QUERIES: [&str; 5] = [
    "/customers?sort=phone",
    "/customers?sort=-phone&page[size]=1",
    "/customers?filter[phone][gt]=5&page[total]=true",
    "/customers?filter[not][phone]=9",
    "/orders?filter[customer.phone][startsWith]=9&sort=customer.phone",
];

/// Makes requests about the resources of both tenants.
struct Requests {
    random: Rng,
    known: Vec<String>,
}

impl Requests {
    fn any(&mut self, resource_type: &str) -> String {
        let of_type: Vec<_> = self.known.iter().filter(|it| it.starts_with(resource_type)).collect();
        self.random.choice(of_type).unwrap().clone()
    }

    fn linkage(&mut self, (relationship, target): (&str, &str)) -> Value {
        match relationship.ends_with('s') {
            true => many(&[&*self.any(target), &self.any(target)][..self.random.usize(..3)]),
            false => one(&self.any(target)),
        }
    }

    fn fields(&mut self, (resource_type, relationships): Shape) -> Value {
        let number = self.random.u8(1..5);
        let mut fields = match resource_type {
            "customers" => json!({"name": "N", "email": format!("{number}@example.com"), "phone": number.to_string()}),
            "categories" => json!({"name": number.to_string()}),
            "products" => json!({"name": "P", "price": "1", "stock": number}),
            "orders" => json!({"status": "paid"}),
            _ => json!({"quantity": number}),
        };
        for &relationship in relationships {
            if !relationship.0.ends_with('s') || self.random.u8(..4) == 0 {
                fields[relationship.0] = self.linkage(relationship);
            }
        }
        fields
    }

    fn next(&mut self) -> (&'static str, String, Value) {
        let shape = self.random.choice(TYPES).unwrap();
        let (resource_type, relationship) = (shape.0, *self.random.choice(shape.1).unwrap());
        let (it, to, other) = (self.any(resource_type), relationship.0, self.any(relationship.1));
        // An admin sees every phone, so only works on what leads to none.
        let user = if ["categories", "products"].contains(&resource_type) {
            "admin"
        } else {
            "ada"
        };
        let counted = if to.ends_with('s') {
            format!("&withCount={to}&sort=-count({to})")
        } else {
            String::new()
        };

        let (line, body) = match self.random.u8(..24) {
            0..2 => (
                format!("GET /{resource_type}?include={to}&page[total]=true{counted}"),
                Value::Null,
            ),
            2 => (format!("GET /{it}?include={to}"), Value::Null),
            3 => (format!("GET /{it}/{to}"), Value::Null),
            4 => (format!("GET /{it}/relationships/{to}"), Value::Null),
            5 => (
                format!("GET /{resource_type}?filter[{to}.id]={}", id(&other)),
                Value::Null,
            ),
            6 => (
                format!("GET /{resource_type}?filter[not][{to}.id]={}", id(&other)),
                Value::Null,
            ),
            7..9 => {
                return (
                    "ada",
                    format!("GET {}", self.random.choice(PHONE_QUERIES).unwrap()),
                    Value::Null,
                );
            }
            9..13 => (
                format!("POST /{resource_type}?include={to}"),
                document(resource_type, self.fields(shape)),
            ),
            13..15 => (format!("PATCH /{it}"), document(&it, self.fields(shape))),
            15 => (format!("PUT /{it}"), document(&it, self.fields(shape))),
            16..20 => {
                let method = self.random.choice(["POST", "PATCH", "DELETE"]).unwrap();
                (format!("{method} /{it}/relationships/{to}"), self.linkage(relationship))
            }
            20..23 => {
                let (new, change) = (
                    document(resource_type, self.fields(shape)),
                    document(&it, self.fields(shape)),
                );
                (
                    "POST /operations".to_owned(),
                    operations([("add", new), ("update", change)]),
                )
            }
            _ => (format!("DELETE /{it}"), Value::Null),
        };
        (user, line, body)
    }

    fn learn(&mut self, status: u16, body: &Value) {
        self.known.extend((status == 201).then(|| name(&body["data"])));
    }
}

fn without_times(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|name, _| !name.ends_with("edAt"));
            members.values_mut().for_each(without_times);
        }
        Value::Array(items) => items.iter_mut().for_each(without_times),
        _ => {}
    }
}

#[test]
fn a_tenant_cannot_tell_what_another_does_or_what_is_hidden() {
    let (Some(quiet), Some(busy)) = (Database::postgres(), Database::postgres()) else {
        return;
    };
    let shops = [(&quiet, "0"), (&busy, "9")].map(|(database, hidden_phone)| {
        let shop = start(database);
        administer(&database.url, PREDICTABLE_IDS);
        let stocks =
            [("ada", "5"), ("bob", hidden_phone)].map(|(name, phone)| Stock::new(User::new(&shop, 1, name), phone));
        (shop, stocks)
    });
    let others = Stock::new(User::new(&shops[1].0, 2, "ada"), "7");
    let known = shops[0]
        .1
        .iter()
        .chain([&others])
        .flat_map(Stock::all)
        .map(str::to_owned);
    let mut requests = Requests {
        random: Rng::with_seed(1),
        known: known.collect(),
    };

    let mut writes = 0;
    for step in 0..400 {
        // The other tenant knows the first one's ids, and tries them as often as its own.
        let (user, line, body) = requests.next();
        let answer = User::new(&shops[1].0, 2, user).send(&line, body);
        requests.learn(answer.status, &answer.body);

        let (user, line, body) = requests.next();
        let [in_quiet, in_busy] = shops.each_ref().map(|(shop, _)| {
            let mut answer = User::new(shop, 1, user).send(&line, body.clone());
            without_times(&mut answer.body);
            (answer.status, answer.body.to_string().replace(&shop.base, ""))
        });
        assert_eq!(in_quiet, in_busy, "step {step}: {line} {body}");
        assert!(in_busy.0 < 500, "step {step}: {line} {body}");
        requests.learn(in_busy.0, &serde_json::from_str(&in_busy.1).unwrap());
        writes += usize::from(in_busy.0 < 300 && !line.starts_with("GET"));
    }
    assert!(writes > 40, "only {writes} writes succeeded");
    assert_eq!(
        User::new(&shops[1].0, 1, "bob").attribute(&shops[1].1[1].customer, "phone"),
        "9"
    );
}
