//! `--circular`: records whose end joins their start.

use fastrand::Rng;

use crate::support::search;

#[test]
fn a_site_goes_round_the_end_on_both_strands() {
    let plasmid = ">p\nTTCAAA\nCGAA\n";
    assert_eq!(search(&["--fasta", "GAATTC"], plasmid).status, 1);
    assert_eq!(search(&["--circular", "GAATTC"], plasmid).found(), "p:7:GAATTC\n");
    let both = search(&["--circular", "--both-strands", "--bed", "-e", "GAATT"], plasmid).found();
    assert_eq!(both, "p\t7\t12\tGAATT\t0\t+\np\t8\t13\tGAATT\t0\t-\n");
    assert_eq!(search(&["--circular", "--records", "(?<=GAA)T"], plasmid).found(), plasmid);
}

#[test]
fn the_matches_are_those_at_the_start_of_each_rotation() {
    let (mut rng, mut wrapped) = (Rng::with_seed(1), 0);
    for _ in 0..30 {
        let bases =
            String::from_iter((0..rng.usize(1..14)).map(|_| rng.choice(['A', 'A', 'C']).unwrap()));
        let rotations = (0..bases.len()).map(|at| format!(">{at}\n{}{}\n", &bases[at..], bases));
        let rotations = String::from_iter(rotations);
        for pattern in ["AAC", "{x}{y}{x}", "CA{1,3}", "CA*?C", "{w:..}{w}"] {
            let sites = |run: crate::support::Run, place: &str| {
                let site = |it: &serde_json::Value| {
                    format!("{} {}", it[place], it["text"]).replace('"', "")
                };
                Vec::from_iter(run.objects().iter().map(site))
            };
            let ours = search(&["--circular", "--json", pattern], format!(">r\n{bases}\n"));
            wrapped += ours
                .objects()
                .iter()
                .filter(|it| it["end"].as_u64() <= it["start"].as_u64())
                .count();
            let expected =
                sites(search(&["--fasta", "--json", &format!("^{pattern}")], &rotations), "record");
            assert_eq!(sites(ours, "position"), expected, "{pattern} in {bases}");
        }
    }
    assert!(wrapped > 50, "{wrapped}");
}
