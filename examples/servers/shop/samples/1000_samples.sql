-- One tenant with a little in it. Its number keeps it apart from the schema's migrations.
WITH tenant AS (
    SELECT '00000000-0000-0000-0000-000000000001'::uuid AS id
), customer AS (
    INSERT INTO customers (tenant_id, user_id, name, email, phone)
    SELECT id, 'ada', 'Ada', 'ada@example.com', '555-0100' FROM tenant RETURNING id
), category AS (
    INSERT INTO categories (tenant_id, name) SELECT id, 'Fruit' FROM tenant RETURNING id
), product AS (
    INSERT INTO products (tenant_id, name, price, labels, stock)
    SELECT id, name, price, '{fresh}', 100 FROM tenant, (VALUES ('apple', 0.40), ('Banana', 0.25)) AS it (name, price)
    RETURNING id, price
), filed AS (
    INSERT INTO product_categories SELECT tenant.id, product.id, category.id FROM tenant, product, category
), purchase AS (
    INSERT INTO orders (tenant_id, customer_id) SELECT tenant.id, customer.id FROM tenant, customer RETURNING id
)
INSERT INTO order_lines (tenant_id, order_id, product_id, quantity, unit_price)
SELECT tenant.id, purchase.id, product.id, 2, product.price FROM tenant, purchase, product;
