// Writes a brotli and a gzip copy of each large file in a folder, for the server to choose from.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { argv } from "node:process";
import { brotliCompressSync, gzipSync } from "node:zlib";

const folder = argv[2] ?? "dist";
for (const name of readdirSync(folder).filter((name) => /\.(wasm|js|css)$/.test(name))) {
  const path = join(folder, name);
  const bytes = readFileSync(path);
  writeFileSync(`${path}.br`, brotliCompressSync(bytes));
  writeFileSync(`${path}.gz`, gzipSync(bytes, { level: 9 }));
}
