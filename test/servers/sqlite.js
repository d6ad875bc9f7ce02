import { execFile } from "node:child_process";
import { promisify } from "node:util";

const SCRIPT = `
import json, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], timeout=20)
connection.row_factory = sqlite3.Row
with connection:
    for statement, *values in json.loads(sys.argv[2]):
        rows = connection.execute(statement, values).fetchall()
print(json.dumps([dict(row) for row in rows]))`;

/** Runs statements, each `[sql, ...values]`, on a server's own database file. Gives the rows of the last. */
export async function query(python, file, ...statements) {
  const { stdout } = await promisify(execFile)(python, [
    "-c",
    SCRIPT,
    file,
    JSON.stringify(statements),
  ]);
  return JSON.parse(stdout);
}
