use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "products", create = NewProduct)]
struct Product {
    id: u64,
    #[resource(sql_type = "text not null")]
    name: String,
    #[resource(sql_type = "integer[][]")]
    grid: Vec<Vec<i32>>,
    #[resource(default, db_default)]
    stock: u32,
    #[resource(relationship = Product, sql_type = "bigint")]
    successor: Option<u64>,
    #[resource(filter)]
    sizes: std::collections::BTreeMap<String, u8>,
}

fn main() {}
