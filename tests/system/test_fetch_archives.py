"""Zip and tar, as various systems make them."""

import gzip
import lzma
import stat
import tarfile
import zipfile

import pytest

from fetching import PDF, TERMS, assert_loaded, fetch, names_of_pdfs, refusal, tar_of, zip_of

MEMBER = ("./batch/terms.csv", TERMS)
PACKED = {
    "zip": zip_of(("batch/", b""), MEMBER),
    "tar": tar_of(("batch", {"type": tarfile.DIRTYPE}), MEMBER),
    "tar.gz": tar_of(MEMBER, compression="gz"),
    "tar.bz2": tar_of(MEMBER, compression="bz2"),
    "tar.xz": tar_of(MEMBER, compression="xz"),
    "gz in two streams": gzip.compress(TERMS[:9]) + gzip.compress(TERMS[9:]) + bytes(10),
    "xz": lzma.compress(TERMS),
    "gz": gzip.compress(TERMS),
}


def unpack(site, content):
    return fetch(site, site.write("upload", content))


@pytest.mark.parametrize("kind", PACKED)
def test_an_archive_is_told_by_its_content(site, kind):
    assert_loaded(site, unpack(site, PACKED[kind]))


def test_a_zip_from_windows_has_its_names_decoded(site):
    archive = zip_of(("lot\\@t@.pdf", PDF), ("lot\\Thumbs.db", PDF), ("lot\\~$a.xlsx", PDF), ("lot\\日本.pdf", PDF))
    archive = archive.replace(b"@t@", "été".encode("cp437"))
    assert names_of_pdfs(unpack(site, archive)) == ["lot/été.pdf", "lot/日本.pdf"]


def test_a_zip_from_macos_has_its_names_composed_and_its_junk_skipped(site):
    archive = zip_of(("@@@ a.pdf", PDF), ("__MACOSX/._a.pdf", b"\0\5\26\7"), (".DS_Store", b"\0"), ("o\u0302", PDF))
    assert names_of_pdfs(unpack(site, archive.replace(b"@@@", "e\u0301".encode()))) == ["é a.pdf", "ô"]


def test_a_tar_may_have_latin_1_names_and_hard_links(site):
    link = {"type": tarfile.LNKTYPE, "linkname": "./é"}
    archive = tar_of(("./é", PDF), ("copy", link), format=tarfile.GNU_FORMAT, encoding="latin-1")
    assert names_of_pdfs(unpack(site, archive)) == ["copy", "é"]


@pytest.mark.parametrize("pack", [zip_of, tar_of])
@pytest.mark.parametrize("name", ["../a.csv", "b/../../a.csv", "/batch/a.csv", "..\\a.csv", "C:\\a.csv"])
def test_a_member_that_would_leave_the_archive_is_refused_by_name(site, pack, name):
    message = refusal(unpack(site, pack(MEMBER, (name, TERMS))), "fetch_forbidden")
    assert name.replace("\\", "/") in message


def test_links_and_devices_are_refused_by_name(site):
    link = zipfile.ZipInfo("odd")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    for archive in [
        zip_of((link, b"terms.csv")),
        tar_of(("odd", {"type": tarfile.SYMTYPE, "linkname": "terms.csv"})),
        tar_of(("odd", {"type": tarfile.LNKTYPE, "linkname": "../terms.csv"})),
        tar_of(("odd", {"type": tarfile.FIFOTYPE})),
    ]:
        assert '"odd" is a link or a device' in refusal(unpack(site, archive), "fetch_forbidden")


def test_one_name_twice_is_refused_unless_the_files_are_the_same(site):
    assert "terms.csv" in refusal(unpack(site, zip_of(MEMBER, (MEMBER[0], TERMS + b"\n"))), "malformed_file")
    assert names_of_pdfs(unpack(site, zip_of(("a", PDF), ("a", PDF)))) == ["a"]


def test_an_encrypted_zip_is_named_for_what_it_is(site):
    archive = bytearray(zip_of(MEMBER))
    archive[6] |= 1
    archive[archive.index(b"PK\1\2") + 8] |= 1
    assert "is encrypted" in refusal(unpack(site, bytes(archive)), "malformed_file")


TWO = [MEMBER, ("more.csv", TERMS.replace(b"tides", b"waves"))]
NUMBERS = ("numbers.csv", "".join(f"{number**3}\n" for number in range(40000)).encode())
DAMAGED = {
    "zip without its directory": zip_of(*TWO).split(b"PK\1\2")[0],
    "zip with a changed byte": zip_of(*TWO, compression=zipfile.ZIP_STORED).replace(b"waves", b"wives"),
    "tar cut in a member": tar_of(*TWO)[:1540],
    "tar cut in a header": tar_of(*TWO)[:1100],
    "tar cut between members": tar_of(*TWO)[:1024],
    "tar.gz cut early": tar_of(*TWO, compression="gz")[:-40],
    "tar.gz cut late": tar_of(MEMBER, NUMBERS, compression="gz")[:-4000],
    "tar.gz with a changed byte": gzip.compress(tar_of(*TWO), 0).replace(b"waves", b"wives"),
    "gz cut": gzip.compress(TERMS)[:-12],
    "gz with a changed byte": gzip.compress(TERMS, 0).replace(b"tides", b"times"),
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_nothing_is_taken_from_a_damaged_archive(site, damage):
    assert "damaged or cut short" in refusal(unpack(site, DAMAGED[damage]), "malformed_file")


def test_an_archive_in_an_archive_or_a_folder_stays_a_file(site):
    assert "a zip archive" in refusal(unpack(site, zip_of(("inner.zip", PACKED["zip"]))), "malformed_file")
    assert "a zip archive" in refusal(fetch(site, site.inbox), "malformed_file")


def test_an_empty_archive_is_not_passed_over(site):
    assert "holds no files" in refusal(unpack(site, zip_of()), "missing_value")
