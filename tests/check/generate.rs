//! `gen`: terms, corpora and test vectors.

use pretty_assertions::assert_eq;

use super::*;

#[test]
fn gen_adds_to_a_corpus_whose_files_mean_their_terms() {
    let folder = Folder::new();
    let line = "gen --features pure --exhaustive 3 --corpus corpus";
    assert_eq!(
        folder.run(&words(line)).exits(0).stdout,
        "Added 3 terms to corpus.\n"
    );
    assert_eq!(
        folder.run(&words(line)).exits(0).stdout,
        "Added 0 terms to corpus.\n"
    );
    assert_eq!(report(&folder, "check corpus --impl env", 0)["cases"], 3);
    folder.write("crash-1", "-- lamcheck\nlet x = 5 in \\y. x\n");
    let found = report(&folder, &format!("shrink crash-1 --impl {SCOPE}"), 1);
    assert_eq!(found["counterexamples"][0]["occurrences"][0]["size"], 4);
}

#[test]
fn gen_prints_every_small_term_and_the_terms_that_check_tries() {
    let folder = Folder::new();
    assert_eq!(
        folder
            .run(&words("gen --features pure --exhaustive 10"))
            .exits(0)
            .stdout
            .lines()
            .count(),
        10_180
    );
    folder.write(
        "terms.lam",
        folder
            .run(&words("gen --seed 3 --cases 30"))
            .exits(0)
            .stdout,
    );
    let sizes = |line| report(&folder, line, 0)["results"][0]["size_histogram"].take();
    assert_eq!(
        sizes("check --impl env --seed 3 --cases 30"),
        sizes("check --impl env terms.lam --fuel 1000")
    );
}

#[test]
fn test_vectors_hold_what_eval_gives() {
    let folder = Folder::new();
    let vectors = folder
        .run(&words(
            "gen --seed 1 --cases 20 --strategy cbn --with-results",
        ))
        .exits(0)
        .stdout;
    let vectors: Vec<Value> = vectors
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(vectors.len(), 20);
    for vector in vectors {
        let result = folder
            .run(&[
                "eval",
                "--strategy",
                "cbn",
                "--fuel",
                "1000",
                "--format",
                "json",
                "-e",
                vector["term"].as_str().unwrap(),
            ])
            .json();
        assert_eq!(result["outcome"], vector["outcome"]);
        if vector["outcome"] == "value" {
            assert_eq!(result["betas"], vector["betas"]);
            assert_eq!(
                result["term"]
                    .as_str()
                    .unwrap()
                    .parse::<lamcheck::Term>()
                    .unwrap(),
                vector["value"].as_str().unwrap().parse().unwrap()
            );
        }
    }
}
