// Reads a tracefile in two ways: here, and with genhtml, which is lcov's own reader.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { newFolder } from "../harness/folders.ts";

export interface FileCoverage {
  /** Hits by line. */
  lines: Record<number, number>;
  /** The hits of each arm, by line. */
  branches: Record<number, number[]>;
  /** Hits by name. */
  functions: Record<string, number>;
}

/** The coverage of each source, by its path. */
export function readLcov(tracefile: string): Record<string, FileCoverage> {
  const records = readFileSync(tracefile, "utf8").split("end_of_record").slice(0, -1);
  const files = records.map((record): [string, FileCoverage] => {
    const fields = (tag: string): string[][] => [...record.matchAll(new RegExp(`^${tag}:(.*)$`, "gm"))].map(([, rest]) => rest.split(","));
    const branches: FileCoverage["branches"] = {};
    for (const [line, , , hits] of fields("BRDA")) (branches[Number(line)] ??= []).push(hits === "-" ? 0 : Number(hits));
    const lines = Object.fromEntries(fields("DA").map(([line, hits]) => [line, Number(hits)]));
    const functions = Object.fromEntries(fields("FNDA").map(([hits, name]) => [name, Number(hits)]));
    return [fields("SF")[0].join(","), { lines, branches, functions }];
  });
  assert.equal(new Set(files.map(([path]) => path)).size, files.length, "a source has two records");
  return Object.fromEntries(files);
}

/** Runs genhtml in `project`. It must not warn, and its pages and totals must agree with the result. */
export async function readWithGenhtml(tracefile: string, project: string): Promise<Record<string, FileCoverage>> {
  const pages = newFolder();
  const { stdout, stderr } = await promisify(execFile)("genhtml", ["--branch-coverage", "-o", pages, tracefile], { cwd: project });
  assert.equal(stderr, "");

  const files = readLcov(tracefile);
  for (const kind of ["lines", "branches", "functions"] as const) {
    const hits = Object.values(files).flatMap((file) => Object.values<number | number[]>(file[kind]).flat());
    assert.match(stdout, new RegExp(`${kind}\\.+: .*\\(${hits.filter(Boolean).length} of ${hits.length} `));
  }
  const written = readdirSync(pages, { recursive: true, encoding: "utf8" });
  for (const [path, { lines }] of Object.entries(files)) {
    const page = written.find((name) => basename(name) === `${basename(path)}.gcov.html`) ?? assert.fail(`no page for ${path}`);
    const rows = readFileSync(join(pages, page), "utf8").replaceAll(/<[^>]*>/g, "").matchAll(/^ *(\d+) [^:\n]*: +(\d+) :/gm);
    assert.deepEqual(Object.fromEntries([...rows].map(([, line, hits]) => [line, Number(hits)])), lines);
  }
  return files;
}

/** What a source's marks expect: `runs 3 [2 1]` is three hits, and a branch whose arms had two and one. */
export function marksOf(source: string): Pick<FileCoverage, "lines" | "branches"> {
  const marks: Pick<FileCoverage, "lines" | "branches"> = { lines: {}, branches: {} };
  for (const [index, text] of source.split("\n").entries()) {
    const [, hits, arms] = / runs (\d+)(?: \[([\d ]+)\])?$/.exec(text) ?? [];
    if (hits) marks.lines[index + 1] = Number(hits);
    if (arms) marks.branches[index + 1] = arms.split(" ").map(Number);
  }
  return marks;
}

/** Puts each line's code in place of its number, so that an expectation can be read without the source. */
export function byCode<T>(source: string, byLine: Record<number, T>): Record<string, T> {
  const lines = source.split("\n");
  const entries = Object.entries(byLine).map(([line, value]) => [lines[Number(line) - 1].replace(/(\/\/|#) runs .*/, "").trim(), value]);
  assert.equal(new Set(entries.map(([code]) => code)).size, entries.length, "two lines have the same code");
  return Object.fromEntries(entries);
}
