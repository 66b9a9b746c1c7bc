"""The tables in a schema of their own, and the warning when other roles can read them."""

from harness import psql
from harness.check import equal, expect
from harness.postgres import PASSWORD, Cluster, Database
from harness.run import Run
from harness.shop import reach_first_invoice
from harness.store import Store

SCHEMA = "billing"
VARIABLE = "TALLYHOUSE_DATABASE_SCHEMA"
SCHEMAS_IN_USE = """
    SELECT DISTINCT nspname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname !~ '^pg_|^information_schema$' ORDER BY 1
"""
TRIGRAM_INDEXES = "SELECT schemaname FROM pg_indexes WHERE indexdef LIKE '%gin_trgm_ops%' ORDER BY 1"
# What Supabase sets up in a new project.
SUPABASE = """
    CREATE SCHEMA extensions; CREATE EXTENSION pg_trgm SCHEMA extensions;
    ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO anon, authenticated
"""
BAD_NAMES = ["Billing", "two words", "a,b", 'a"b', "pg_billing", "x" * 64]


def scenario(run: Run) -> str:
    cluster = run.new_cluster()
    pooler = run.pgbouncer(cluster).port
    cluster.sql(f"CREATE ROLE anon; CREATE ROLE authenticated; CREATE ROLE modest LOGIN PASSWORD '{PASSWORD}'")
    for port in (cluster.port, pooler):
        for preparation in ("", SUPABASE):
            database = cluster.new_database()
            database.sql(preparation)
            store = in_schema(run, database.url_through(port))
            key = check_in_service(store, database)
        check_restore(run, store, key, database, port)
    check_modest_role(run, cluster)
    check_bad_names(run, cluster.new_database())
    check_warning(run, cluster.new_database())
    return f"directly, through PgBouncer and for a role with few rights; {len(BAD_NAMES)} bad names refused"


def in_schema(run: Run, url: str, schema: str = SCHEMA, key_of: Store | None = None) -> Store:
    store = run.store_at(url, key_of)
    store.env[VARIABLE] = schema
    return store


def check_schemas(database: Database, schemas: list[str]) -> None:
    equal(database.sql(SCHEMAS_IN_USE), schemas, "the schemas that hold tables")
    equal(database.sql(TRIGRAM_INDEXES), schemas, "the schemas that hold a trigram index")


def named_readers(store: Store) -> list[str]:
    """Starts a server, and returns the roles that it warns of."""
    server = store.serve()
    server.stop()
    warnings = [line for line in server.log if "WARN" in line and "readable" in line]
    return [role for line in warnings for role in line.partition("roles: ")[2].partition(".")[0].split(", ")]


def check_in_service(store: Store, database: Database) -> str:
    """Returns the merchant's key."""
    key = store.create_merchant()["sandbox_key"]
    api = store.serve().client(key)
    reach_first_invoice(api)
    equal(len(api.get("/customers?query=payer0")["data"]), 1, "the customers found by a search")
    store.verify()
    check_schemas(database, [SCHEMA])
    equal(named_readers(store), [], "the roles warned of")
    equal(psql.ask(store.url, "SHOW search_path"), ['"$user", public'], "the search path of another client")
    return key


def check_restore(run: Run, store: Store, key: str, database: Database, port: int) -> None:
    """Into another schema of the same database, which is named by the flag."""
    backup, original = run.folder() / "backup.gz", store.servers[0].client(key)
    store.command("backup", backup)
    store.refuses("a schema that holds data", "restore", backup)
    copy, flag = run.store_at(database.url_through(port), key_of=store), "--database-schema=copy"
    copy.command("restore", backup, flag)
    copy.command("verify", flag)
    check_schemas(database, [SCHEMA, "copy"])
    api = copy.serve(flag).client(key)
    equal(api.export("invoices"), original.export("invoices"), "the restored invoices")
    api.post("/products", name="Only in the copy")
    equal([len(each.export("products")) for each in (original, api)], [1, 2], "the products in each schema")


def check_modest_role(run: Run, cluster: Cluster) -> None:
    database = cluster.new_database()
    database.sql(f"{SUPABASE}; GRANT USAGE ON SCHEMA extensions TO modest")
    store = in_schema(run, database.url_through(cluster.port, user="modest"))
    reason = store.refuses("no right to make the schema", "merchant", "create", "shop")
    expect("permission denied" in reason, f"the refusal does not say what is lacking: {reason}")
    database.sql(f"CREATE SCHEMA {SCHEMA} AUTHORIZATION modest")
    check_in_service(store, database)


def check_bad_names(run: Run, database: Database) -> None:
    stores = [in_schema(run, database.url, name) for name in BAD_NAMES]
    on_sqlite = run.store()
    on_sqlite.env[VARIABLE] = SCHEMA
    for store in [*stores, on_sqlite]:
        reason = store.refuses(f"the schema {store.env[VARIABLE]}", "merchant", "create", "shop")
        expect("schema" in reason, f"the refusal does not name the schema: {reason}")
    equal(database.sql(SCHEMAS_IN_USE), [], "the schemas that hold tables")


def check_warning(run: Run, database: Database) -> None:
    database.sql(SUPABASE)
    store = run.store_at(database.url)
    equal(named_readers(store), ["anon", "authenticated"], "the roles warned of")
    check_schemas(database, ["public"])
    database.sql("REVOKE ALL ON ALL TABLES IN SCHEMA public FROM anon, authenticated; CREATE TABLE not_ours ()")
    equal(named_readers(store), [], "the roles warned of once their rights are revoked")
    database.sql("GRANT SELECT ON payers TO PUBLIC")
    equal(named_readers(store), ["PUBLIC"], "the roles warned of when all may read one table")
