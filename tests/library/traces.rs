//! The text of a trace, as people and programs write it.

use nonzeno::monitor::Verdict::{self, Inconclusive, Violated};
use nonzeno::monitor::{Monitor, Options, Property, Trace};
use nonzeno::{Error, ErrorKind, limits};

use crate::support::{budget, seeds, utf16};

/// The verdict, the events read and the deadline.
type Watched = Result<(Verdict, u64, Option<String>), Error>;

/// The bytes come a few at a time, and then all at once, which must make no difference.
fn watch(bytes: impl AsRef<[u8]>) -> Watched {
    let watched = watch_pieces(bytes.as_ref(), 3);
    assert_eq!(watched, watch_pieces(bytes.as_ref(), usize::MAX));
    watched
}

fn watch_pieces(bytes: &[u8], size: usize) -> Watched {
    let (budget, mut options) = (budget(), Options::default());
    options.ticks_per_unit = 1000;
    let property = Property::pattern(&budget, "G(a -> F[<=30] b)", &["c"], &options)?;
    let mut trace = Trace::new(&budget, Monitor::new(&budget, &property)?)?;
    bytes.chunks(size).try_for_each(|piece| trace.feed(piece).map(drop))?;
    Ok((trace.finish()?, trace.events(), trace.deadline().map(|time| time.to_string())))
}

#[test]
fn ordinary_files_give_the_clean_files_answer() {
    let clean = "0.1 a\n30.1 b\n35\n40.25 a\n";
    let expected = Ok((Inconclusive, 3, Some("70.251".to_owned())));
    for text in [
        clean,
        "0.1 a\r\n30.1 b\r\n35\r\n40.25 a",
        "\u{feff}0.1 a\r30.1 b\r35\r40.25 a\r",
        "\n  0.1\ta # start\n\n# note\n30.10   b\n35 \n+4025e-2 a\n\n",
        "@0.1 a\n@30.1 b @35 @[40,40.25] a\n",
        "time,event\n0.1,a\n30.1,b\n35,\n40.25,a\n",
        "sep=;\n\"Time (s)\";\"Event\"\n\"0.1\";\"a\"\n;\n30.1 ; b\n35;\"\"\n40.25;'a';\n",
        "event,time\na,0.1\nb,30.1\n,35\na,40.25\n",
    ] {
        assert_eq!(watch(text), expected, "{text}");
    }
    assert_eq!(watch(utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes)), expected);
    assert_eq!(watch(utf16(clean, u16::to_le_bytes)), expected);
    assert_eq!(watch([b"# \xb5s\n", clean.as_bytes()].concat()), expected);
}

#[test]
fn plain_lines_are_read_as_any_others() {
    let mut outcomes = [0; 3];
    for (_, mut rng) in seeds(3000) {
        let header = rng.choice(["", "", "", "time,event\n", "event,time\n"]).unwrap();
        let mut now = rng.choice([0, 999_999_999_999_999_950_u64]).unwrap();
        let mut text = header.to_owned();
        for _ in 0..12 {
            now = now.saturating_add_signed(if rng.u8(..60) == 0 { -1 } else { rng.i64(0..12) });
            let mut pick = |usual: &[&'static str], odd: &[&'static str]| {
                *rng.choice(if now % 41 == 0 { odd } else { usual }).unwrap()
            };
            let (mark, gap) = (
                pick(&["", "@"], &["", " ", "@ "]),
                pick(&[" ", ",", "\t"], &["", ".", " ", "  "]),
            );
            let name = pick(&["a", "b", "c"], &["", "a", "d", "a b", "b#", "_"]);
            text +=
                &format!("{mark}{now}{gap}{name}{}", pick(&["\n", "\r\n"], &["\n", "\r", " \n"]));
        }
        outcomes[watch(text).map_or(2, |watched| usize::from(watched.0 == Violated))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn a_character_may_be_cut_between_two_pieces() {
    for spaces in ["", " ", "  "] {
        let text = format!("1 a\n{spaces}2🕒 b");
        for bytes in [utf16(&text, u16::to_be_bytes), utf16(&text, u16::to_le_bytes), text.into()] {
            let error = watch(bytes).unwrap_err();
            assert!(error.message().starts_with("`2🕒` is not a time"), "{error}");
        }
    }
}

#[test]
fn reading_ends_at_the_observation_that_settles_it() {
    assert_eq!(watch("0.1 a\n30.101 b\n31 a\nrubbish"), Ok((Violated, 2, None)));
    assert_eq!(watch("1 a\n2 c\n31.001\n32 b"), Ok((Violated, 2, None)));
    assert_eq!(
        watch("99999999999999999999.5 a\n100000000000000000029.5 b"),
        Ok((Inconclusive, 2, None))
    );
    assert_eq!(watch(""), Ok((Inconclusive, 0, None)));
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (second, column, words) in [
        ("2,5 b", 3, "the time has a comma in it"),
        ("\"2,5\";b", 1, "`2,5` is not a time"),
        ("2 d", 3, "the event `d` is not declared; the events are: a, b"),
        ("0 b", 1, "time goes backwards"),
        ("-2 b", 1, "negative"),
        ("#DIV/0!,b", 1, "`#DIV/0!` is not a time"),
        ("2,#N/A", 3, "the event `#N/A` is not declared"),
        ("2 b c", 5, "one field too many"),
        ("b", 1, "`b` is not a time"),
        ("12:30:00 b", 1, "is not a time"),
        ("@[3,2] b", 1, "ends before it starts"),
    ] {
        let error = watch(format!("1 a\n{second}\n")).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(2), Some(column)), "{second}: {error}");
        assert!(error.message().contains(words), "{second}: {error}");
    }
    assert!(
        watch("Log\ntime,event\n").unwrap_err().message().contains("only one row can be a header")
    );
    let long = watch(" ".repeat(limits::TRACE_LINE_BYTES + 1));
    assert_eq!(long.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_limit_is_on_each_line_and_not_on_a_piece() {
    let padded = |line: &str, len: usize| format!("{line}{}\r\n", " ".repeat(len - line.len()));
    let longest = limits::TRACE_LINE_BYTES;
    let fitting = format!("1 a\n{}{}", padded("2 b", longest), padded("3 a", longest - 1));
    assert_eq!(watch(fitting), Ok((Inconclusive, 3, Some("33.001".to_owned()))));
    let error = watch(format!("1 a\r\n{}", padded("2 b", longest + 1))).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Limit, Some(2)));
}
