/** Makes a Rails API as its guide does, with `rails new` and a scaffold, and starts it. */
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { promisify } from "node:util";
import { freePort } from "../../scripts/loopback.js";
import { serveProgram } from "../../scripts/serve-program.js";
import { ensureServer } from "../../scripts/servers.js";

const LEFT_OUT =
  "git bundle spring listen bootsnap test action-mailer action-mailbox action-text active-storage action-cable";
const MODEL = `class Customer < ApplicationRecord
  validates :name, presence: true
end
`;

export async function startRails() {
  const ruby = ensureServer("rails");
  const folder = mkdtempSync(join(tmpdir(), "marea-rails-"));
  const cwd = join(folder, "shop");
  const run = (args, options) => promisify(execFile)(ruby, args, { cwd, ...options });
  const skips = LEFT_OUT.split(" ").map((part) => `--skip-${part}`);
  await run(["-e", 'require "rails/cli"', "new", "shop", "--api", ...skips], { cwd: folder });

  // Debian has neither of these gems, and the server needs neither.
  const gems = readFileSync(join(cwd, "Gemfile"), "utf8");
  writeFileSync(join(cwd, "Gemfile"), gems.replace(/^.*gem '(byebug|tzinfo-data)'.*$/gm, ""));
  await run(["-S", "bundle", "install", "--local"]);
  await run([
    "bin/rails",
    "generate",
    "scaffold",
    "Customer",
    "name",
    "email",
    "lock_version:integer",
  ]);
  writeFileSync(join(cwd, "app/models/customer.rb"), MODEL);
  await run(["bin/rails", "db:migrate"]);

  const port = await freePort();
  const args = ["bin/rails", "server", "--binding=127.0.0.1", `--port=${port}`];
  const { url, stop } = await serveProgram(ruby, args, { cwd, port });
  after(async () => {
    await stop();
    rmSync(folder, { recursive: true });
  });
  return { url, database: join(cwd, "db/development.sqlite3") };
}
