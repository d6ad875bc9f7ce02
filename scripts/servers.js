/** Finds Django and Rails, and installs them where that can be done without asking. */
import { spawnSync } from "node:child_process";
import { installPackages } from "./debian.js";

const SERVERS = {
  django: {
    // Debian's packages are for its own Python, which may not be the first on the path.
    programs: [process.env.PYTHON, "/usr/bin/python3", "python3", "python"],
    check: ["-c", "import django, django_filters, rest_framework"],
    debian: ["python3-djangorestframework", "python3-django-filters"],
    elsewhere:
      "pip install django djangorestframework django-filter, and set PYTHON to that Python",
  },
  rails: {
    programs: ["ruby"],
    check: ["-e", "%w[rails sqlite3 puma bundler].each { |name| gem name }"],
    debian: ["ruby-rails", "ruby-sqlite3", "puma", "bundler"],
    elsewhere: "gem install rails:6.1.7 sqlite3:1.4.4 puma bundler",
  },
};

/** The interpreter that has a server's packages. With none to be had, it throws and says what to install. */
export function ensureServer(name) {
  const { programs, check, debian, elsewhere } = SERVERS[name];
  const find = () => programs.find((program) => program && spawnSync(program, check).status === 0);
  if (!find()) installPackages(debian, "--no-install-recommends");
  const program = find();
  if (program) return program;
  throw new Error(
    `This needs ${name}.\n  On Debian or Ubuntu: sudo apt-get install --no-install-recommends ${debian.join(" ")}\n  Elsewhere: ${elsewhere}`,
  );
}
