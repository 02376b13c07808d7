import { readManifest } from "../package-json.ts";
import { type Detector, mentioned } from "./toolchain.ts";

const firstOf = (...options: [applies: boolean, command: string][]): string | undefined =>
  options.find(([applies]) => applies)?.[1];

export const rubyStack: Detector = {
  manifests: ["Gemfile"],
  detect(folder) {
    if (!folder.has("Gemfile")) return null;
    const gems = folder.read("Gemfile").replace(/#.*/g, "");
    const tools = mentioned(gems, "Rails Sinatra RSpec minitest RuboCop standard");
    // A Gemfile that says `gemspec` takes more gems from a file of another name.
    const uses = (gem: string, settings: string): boolean =>
      tools.includes(gem) || (/^gemspec/m.test(gems) && folder.has(settings));
    const isRails = folder.has("bin/rails") && folder.has("config/database.yml");
    return {
      language: "Ruby",
      tools: ["Bundler", ...tools],
      setup: ["bundle install", ...(isRails ? ["bin/rails db:test:prepare"] : [])],
      test: firstOf(
        [folder.has(/^spec\/.*_spec\.rb$/) && !tools.includes("minitest"), "bundle exec rspec"],
        [isRails, "bin/rails test"],
        [folder.has("Rakefile") && folder.has(/^test\/.*\.rb$/), "bundle exec rake test"],
        [folder.has("Rakefile") && folder.has(/^spec\/.*\.rb$/), "bundle exec rake"],
      ),
      lint: firstOf(
        [uses("RuboCop", ".rubocop.yml") && folder.has(".rubocop.yml"), "bundle exec rubocop"],
        [uses("standard", ".standard.yml"), "bundle exec standardrb"],
      ),
    };
  },
};

export const phpStack: Detector = {
  manifests: ["composer.json"],
  detect(folder) {
    if (!folder.has("composer.json")) return null;
    const manifest = folder.read("composer.json");
    const { scripts = {} } = readManifest(manifest);
    const requires = (name: string): boolean => new RegExp(`"[\\w-]+/(${name})" *:`).test(manifest);
    return {
      language: "PHP",
      tools: ["Composer", ...mentioned(manifest, "Laravel Symfony PHPUnit Pest PHPStan Psalm")],
      setup: ["composer install --no-interaction"],
      test: firstOf(
        [requires("pest"), "vendor/bin/pest"],
        [requires("phpunit") && folder.has(/^phpunit\.(dist\.)?xml/), "vendor/bin/phpunit"],
        ["test" in scripts, "composer test"],
      ),
      lint: firstOf(
        [requires("php_codesniffer") && folder.has(/^\.?phpcs\.xml/), "vendor/bin/phpcs"],
        [requires("pint"), "vendor/bin/pint --test"],
        [requires("php-cs-fixer") && folder.has(/^\.php-cs-fixer/), "vendor/bin/php-cs-fixer fix --dry-run"],
      ),
      types: firstOf(
        [requires("phpstan|larastan") && folder.has(/^phpstan\.(dist\.)?neon/), "vendor/bin/phpstan analyse"],
        [requires("psalm") && folder.has(/^psalm\.xml/), "vendor/bin/psalm"],
      ),
    };
  },
};
