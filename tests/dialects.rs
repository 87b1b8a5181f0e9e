//! The same net, as different editors save it.

use crate::support::command::on_text;
use crate::support::xml::*;

#[test]
fn every_spelling_gives_the_same_net() {
    let plain = mover("", "", &op("numberof", &[&number(2), X])).replace("\"go\"", "\"été\"");
    let declared =
        |encoding: &str| format!("<?xml version=\"1.0\" encoding=\"{encoding}\"?>\n{plain}");
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let latin1 = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let prefixed = plain.replace('<', "<p:").replace("<p:/", "</p:").replacen(
        "<p:pnml",
        "<p:pnml xmlns:p=\"urn:pnml\"",
        1,
    );
    let entities =
        "<!DOCTYPE pnml [<!-- it's > here --><!ENTITY e '&#233;'><!ENTITY name \"&e;t&e;\">]>";
    let texts = [
        format!("\u{feff}{plain}"),
        format!("\r\n\r\n{}", declared("UTF-8").replace('\n', "\r\n")),
        declared("UTF-16"),
        format!("<!DOCTYPE pnml SYSTEM \"missing.dtd\"><!-- note -->{plain}<!-- end -->"),
        format!("{entities}{}", plain.replace("été", "&name;")),
        prefixed,
        plain.replace('"', "'").replace("value='2'", "value=' +2 '"),
        plain.replace("<subterm>", "<subterm><subterm>").replace("</subterm>", "</subterm></subterm>"),
        plain.replace("<structure><numberof>", "<text><![CDATA[2'<x>]]></text><structure><subterm><numberof>").replace("</numberof>", "</numberof></subterm>"),
        plain.replace("</place>", "<toolspecific tool='Macao'><documentation>text</documentation></toolspecific><name><text>Other</text></name></place>"),
        plain.replace("<hlinscription>", "<inscription><value>9</value></inscription><hlinscription>"),
    ];
    let encoded = [
        utf16(format!("\u{feff}{}", declared("UTF-8")), u16::to_le_bytes),
        utf16(format!("\u{feff}{plain}"), u16::to_be_bytes),
        utf16(declared("UTF-16"), u16::to_le_bytes),
        latin1(declared("ISO-8859-1")),
        latin1(format!("\n{}", declared("windows-1252"))),
    ];
    let expected = on_text("tina", &plain);
    assert!(expected.contains("tr t0 : {été} from_1 -> to_1*2\n"), "{expected}");
    for (index, bytes) in texts.map(String::into_bytes).into_iter().chain(encoded).enumerate() {
        assert_eq!(on_text("tina", bytes), expected, "spelling {index}");
    }
}

#[test]
fn a_number_may_be_split_by_markup() {
    let place = "<place id='p'><initialMarking><text>\n1<!-- c -->&#50;<![CDATA[3]]> </text></initialMarking></place>";
    assert!(on_text("tina", file("", place)).ends_with("pl p (123)\n"));
}

#[test]
fn sums_of_ten_thousand_nested_pairs_are_ordinary() {
    let nested =
        |open: &str, close: &str| format!("{}{X}{}", open.repeat(10_000), close.repeat(10_000));
    let leftwards = nested("<add><subterm>", &format!("</subterm><subterm>{X}</subterm></add>"));
    let rightwards = nested(&format!("<add><subterm>{X}</subterm><subterm>"), "</subterm></add>");
    for sum in [leftwards, rightwards] {
        assert!(on_text("tina", mover("", "", &sum)).ends_with("from_3 -> to_3*10001\n"));
    }
}

#[test]
fn line_ends_do_not_change_ids_or_names() {
    let named = mover("", "", X)
        .replace("<page", "<name><text>two\nlines</text></name><page")
        .replace("\"go\"", "\"go\non\" xml:lang='en' xsi:type='t' xmlns:xsi='urn:x'")
        .replace("source=\"go\non\"", "source=\"go on\"");
    let expected = on_text("tina", &named);
    assert!(
        expected.contains("net {two%0Alines}") && expected.contains(": {go on} "),
        "{expected}"
    );
    for line_end in ["\r\n", "\r"] {
        assert_eq!(on_text("tina", named.replace('\n', line_end)), expected);
    }
}
