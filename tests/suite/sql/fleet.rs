//! Random rows, in memory and in a database, with each kind of value, id and join.

use chrono::{DateTime, NaiveDateTime, Utc};
use fastrand::Rng;
use resourceful::sql::sea_query1::Sql;
use resourceful::{Query, Resource};
use sea_query::{Expr, ExprTrait, InsertStatement, Value};
use time::format_description::well_known::Rfc3339;
use uuid::Uuid;

use super::driver::Driver;

pub const SCHEMA: &str = "
    CREATE TABLE ports (code TEXT PRIMARY KEY, owner BIGINT, name TEXT ANY_CASE);
    CREATE TABLE flags (id UUID PRIMARY KEY, owner BIGINT, name TEXT NOT NULL);
    CREATE TABLE ships (
        id BIGINT PRIMARY KEY, owner BIGINT, name TEXT NOT NULL, slogan TEXT, tons INTEGER, speed FLOAT8,
        afloat BOOLEAN NOT NULL, rig TEXT NOT NULL, serial UUID, seen TIMESTAMPTZ, sold TIMESTAMPTZ, built TIMESTAMPTZ,
        docked TIMESTAMP, day DATE, bell TIME, port_id TEXT, escort_id BIGINT
    );
    CREATE TABLE flown (ship_id BIGINT NOT NULL, flag_id UUID NOT NULL);
";

#[derive(Clone, Resource)]
#[resource(type = "ships")]
pub struct Ship {
    pub id: u64,
    #[resource(skip)]
    owner: i64,
    #[resource(sort, filter)]
    name: String,
    #[resource(sort, filter, column = "slogan")]
    motto: Option<String>,
    #[resource(sort, filter)]
    tons: Option<i128>,
    #[resource(sort, filter)]
    speed: Option<f64>,
    #[resource(sort, filter)]
    afloat: bool,
    #[resource(sort, filter)]
    rig: Rig,
    #[resource(sort, filter)]
    serial: Option<Uuid>,
    #[resource(sort, filter)]
    seen: Option<DateTime<Utc>>,
    #[resource(sort, filter)]
    sold: Option<time::OffsetDateTime>,
    #[resource(sort, filter)]
    built: Option<jiff::Timestamp>,
    #[resource(sort, filter)]
    docked: Option<NaiveDateTime>,
    #[resource(sort, filter)]
    day: Option<jiff::civil::Date>,
    #[resource(sort, filter)]
    bell: Option<time::Time>,
    #[resource(relationship = Port, rename = "port", sort, filter)]
    port_id: Option<String>,
    #[resource(relationship = Ship, rename = "escort", sort, filter)]
    escort_id: Option<u64>,
    #[resource(relationship = Ship, foreign_key = "escort_id", sort, filter)]
    convoy: Vec<u64>,
    #[resource(relationship = Flag, through(table = "flown", from = "ship_id", to = "flag_id"), sort, filter)]
    flags: Vec<Uuid>,
}

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
enum Rig {
    Sloop,
    Brig,
    Yawl,
}

#[derive(Clone, Resource)]
#[resource(type = "ports")]
pub struct Port {
    #[resource(id)]
    code: String,
    #[resource(skip)]
    owner: i64,
    #[resource(sort, filter)]
    name: Option<String>,
    #[resource(relationship = Ship, foreign_key = "port_id", sort, filter)]
    ships: Vec<u64>,
}

#[derive(Clone, Resource)]
#[resource(type = "flags")]
pub struct Flag {
    id: Uuid,
    #[resource(skip)]
    owner: i64,
    #[resource(filter)]
    name: String,
    #[resource(relationship = Ship, through(table = "flown", from = "flag_id", to = "ship_id"), filter)]
    ships: Vec<u64>,
}

#[derive(Clone)]
pub struct Fleet {
    pub ships: Vec<Ship>,
    pub ports: Vec<Port>,
    pub flags: Vec<Flag>,
}

pub const TEXTS: &[&str] = &[
    "", "a", "A", "ab", "aB", "B", "a b", "a%", "%", "_", "a_", "\\", "a\\%", "é", "É", "e\u{301}", "ﬁ", "😀",
    "'?$1\"", "10", "9",
];
pub const UUIDS: &[&str] = &[
    "00000000-0000-0000-0000-000000000009",
    "0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d",
    "7fffffff-0000-4000-8000-00000000000a",
    "80000000-0000-4000-8000-000000000000",
    "f190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d",
];
pub const INSTANTS: &[&str] = &[
    "0001-01-01T00:00:00Z",
    "1969-12-31T23:59:59.999999Z",
    "2024-05-17T09:30:00Z",
    "2024-05-17T11:30:00+02:00",
    "2024-05-17T09:30:00.000001Z",
    "2024-05-17T09:30:00.1Z",
    "2024-05-17T09:30:00.12Z",
    "2024-05-16T23:30:10-10:00",
    "9998-12-31T23:59:59Z",
];

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn maybe<T: Copy>(random: &mut Rng, choices: &[T]) -> Option<T> {
    (random.u8(..4) > 0).then(|| pick(random, choices))
}

fn owner(random: &mut Rng) -> i64 {
    pick(random, &[1, 1, 1, 2])
}

async fn insert<const N: usize>(driver: &Driver, table: &'static str, columns: &'static str, values: [Value; N]) {
    let mut insert = InsertStatement::new();
    insert
        .into_table(table)
        .columns(columns.split(' '))
        .values_panic(values.map(Expr::val));
    driver.sql().fetch::<(i64,)>(driver, &insert).await.unwrap();
}

impl Fleet {
    /// The driver writes the values, each in its own way.
    pub async fn launch(driver: &Driver, random: &mut Rng, ships: u64) -> Self {
        let mut fleet = Self {
            ships: Vec::new(),
            ports: Vec::new(),
            flags: Vec::new(),
        };
        for code in &TEXTS[1..9] {
            let (owner, name) = (owner(random), maybe(random, TEXTS).map(str::to_owned));
            insert(
                driver,
                "ports",
                "code owner name",
                [(*code).into(), owner.into(), name.clone().into()],
            )
            .await;
            fleet.ports.push(Port {
                code: (*code).to_owned(),
                owner,
                name,
                ships: Vec::new(),
            });
        }
        for id in UUIDS.iter().map(|id| id.parse::<Uuid>().unwrap()) {
            let (owner, name) = (owner(random), pick(random, TEXTS));
            insert(driver, "flags", "id owner name", [id.into(), owner.into(), name.into()]).await;
            fleet.flags.push(Flag {
                id,
                owner,
                name: name.to_owned(),
                ships: Vec::new(),
            });
        }
        let ids: Vec<_> = (1..=ships).collect();
        for id in &ids {
            fleet.add(driver, random, *id, &ids).await;
        }
        fleet.link();
        fleet
    }

    pub async fn add(&mut self, driver: &Driver, random: &mut Rng, id: u64, escorts: &[u64]) {
        let [seen, sold, built, docked, day, bell] = [(); 6].map(|()| maybe(random, INSTANTS));
        let chrono = |text: Option<&str>| text.map(|text| DateTime::parse_from_rfc3339(text).unwrap());
        let time = |text: Option<&str>| text.map(|text| time::OffsetDateTime::parse(text, &Rfc3339).unwrap());
        let (rig, rig_name) = pick(
            random,
            &[(Rig::Sloop, "sloop"), (Rig::Brig, "brig"), (Rig::Yawl, "yawl")],
        );
        let tons = maybe(random, &[i32::MIN, -1, 0, 9, 10, i32::MAX]);
        let ship = Ship {
            id,
            owner: owner(random),
            name: pick(random, TEXTS).to_owned(),
            motto: maybe(random, TEXTS).map(str::to_owned),
            tons: tons.map(Into::into),
            speed: maybe(random, &[-1e300, -0.0, 0.0, 0.1, 0.1 + 0.2, 0.3, 9.0, f64::INFINITY]),
            afloat: random.bool(),
            rig,
            serial: maybe(random, UUIDS).map(|id| id.parse().unwrap()),
            seen: chrono(seen).map(|it| it.to_utc()),
            sold: time(sold),
            built: built.map(|text| text.parse().unwrap()),
            docked: chrono(docked).map(|it| it.naive_local()),
            day: day.map(|text| text[..10].parse().unwrap()),
            bell: time(bell).map(|it| it.time()),
            port_id: maybe(random, &TEXTS[1..9]).map(str::to_owned),
            escort_id: maybe(random, escorts),
            convoy: Vec::new(),
            flags: self
                .flags
                .iter()
                .map(|flag| flag.id)
                .filter(|_| random.u8(..4) == 0)
                .collect(),
        };
        let it = ship.clone();
        #[rustfmt::skip]
        let values = [
            id.into(), it.owner.into(), it.name.into(), it.motto.into(), tons.into(), it.speed.into(), it.afloat.into(),
            rig_name.into(), it.serial.into(), it.seen.into(), it.sold.into(), chrono(built).into(), it.docked.into(),
            chrono(day).map(|it| it.date_naive()).into(), it.bell.into(), it.port_id.into(), it.escort_id.into(),
        ];
        let columns =
            "id owner name slogan tons speed afloat rig serial seen sold built docked day bell port_id escort_id";
        insert(driver, "ships", columns, values).await;
        for flag in it.flags {
            insert(driver, "flown", "ship_id flag_id", [id.into(), flag.into()]).await;
        }
        self.ships.push(ship);
    }

    /// Drops the links to rows that are gone, and fills in the other side of each.
    fn link(&mut self) {
        let ids: Vec<_> = self.ships.iter().map(|ship| ship.id).collect();
        for ship in &mut self.ships {
            ship.escort_id.take_if(|id| !ids.contains(id));
            ship.port_id
                .take_if(|code| self.ports.iter().all(|port| port.code != *code));
            ship.flags.retain(|id| self.flags.iter().any(|flag| flag.id == *id));
        }
        let ships = self.ships.clone();
        let those = |test: &dyn Fn(&Ship) -> bool| ships.iter().filter(|it| test(it)).map(|it| it.id).collect();
        self.ships
            .iter_mut()
            .for_each(|ship| ship.convoy = those(&|it| it.escort_id == Some(ship.id)));
        self.ports
            .iter_mut()
            .for_each(|port| port.ships = those(&|it| it.port_id.as_ref() == Some(&port.code)));
        self.flags
            .iter_mut()
            .for_each(|flag| flag.ships = those(&|it| it.flags.contains(&flag.id)));
    }

    /// What one owner sees, and the statements that see the same.
    pub fn scoped(mut self, sql: Sql) -> (Self, Sql) {
        self.ships.retain(|it| it.owner == 1);
        self.ports.retain(|it| it.owner == 1);
        self.flags.retain(|it| it.owner == 1);
        self.link();
        let owned = |table| Expr::col((table, "owner")).eq(1);
        (self, sql.scope::<Ship>(owned).scope::<Port>(owned).scope::<Flag>(owned))
    }

    pub fn select(&self, query: &Query<Ship>) -> resourceful::query::Page<&Ship> {
        query
            .select(&self.ships)
            .side_load(&self.ports)
            .side_load(&self.flags)
            .page()
            .unwrap()
    }

    /// The same page, as the database finds it.
    pub async fn fetch(&self, driver: &Driver, sql: &Sql, query: &Query<Ship>) -> resourceful::query::Page<&Ship> {
        let ids = sql.fetch::<(i64,)>(driver, &sql.select(query).unwrap()).await.unwrap();
        let rows = ids
            .iter()
            .map(|(id,)| self.ships.iter().find(|ship| ship.id == *id as u64).unwrap());
        resourceful::query::Page::from_fetched(query, rows.collect())
    }
}

/// What is both sorted and filtered by.
pub const OWN_AND_PORT: &[&str] = &[
    "id",
    "name",
    "motto",
    "tons",
    "speed",
    "afloat",
    "rig",
    "serial",
    "seen",
    "sold",
    "built",
    "docked",
    "day",
    "bell",
    "port",
    "port.name",
    "escort",
];

const THROUGH_ESCORT: &[&str] = &["escort.motto", "escort.seen", "escort.escort.tons", "escort.port.name"];

pub fn sort_keys() -> Vec<&'static str> {
    [OWN_AND_PORT, THROUGH_ESCORT].concat()
}

pub fn random_sort(random: &mut Rng) -> String {
    let mut keys = sort_keys();
    random.shuffle(&mut keys);
    let keys = keys[..random.usize(1..4)]
        .iter()
        .map(|key| format!("{}{key}", pick(random, &["", "-"])));
    format!("sort={}", keys.collect::<Vec<_>>().join(","))
}

pub fn ids(ships: &[&Ship]) -> Vec<u64> {
    ships.iter().map(|ship| ship.id).collect()
}
