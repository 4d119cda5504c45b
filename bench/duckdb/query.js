// @ts-check
// Usage: node query.js SQL
// Prints the seconds that the SQL took, without Node's start, and then its rows with | between cells.
import { DuckDBInstance } from "@duckdb/node-api";

/** @type {string} */
const sql = process.argv[2];
const connection = await (await DuckDBInstance.create()).connect();
const start = performance.now();
const result = await connection.runAndReadAll(sql);
console.log((performance.now() - start) / 1000);
for (const row of result.getRows()) {
  console.log(row.map(String).join("|"));
}
