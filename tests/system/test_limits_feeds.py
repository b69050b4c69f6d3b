"""Each limit stops ONIX and Crossref too, in little memory. It says where and what to do, and nothing is stored."""

from contextlib import closing

import pytest

import oversized
from capping import MIB, run_capped
from fetching import ticket
from harness import Site, feeds

pytestmark = pytest.mark.both_builds
every_feed = pytest.mark.parametrize("feed", oversized.FEEDS.values(), ids=oversized.FEEDS)


@pytest.fixture(scope="module")
def site(services, tmp_path_factory):
    with closing(Site(services, tmp_path_factory.mktemp("site"))) as site:
        yield site


def refusal(site, text, limits, **options):
    site.configure(limits=None)
    site.configure(limits=limits)
    event = run_capped(site, ticket(site.write("feed.xml", text), type="books") | {"options": options})
    [error] = [problem for problem in event["problems"] if problem["severity"] == "error"]
    assert (event["status"], error["file"]) == ("rejected", "feed.xml") and error["line"] > 3
    assert not site.sql("SELECT FROM work") and not site.stored_files()
    return error


@every_feed
@pytest.mark.parametrize(
    "limit, value, write, count",
    [
        ("document_bytes", MIB, oversized.with_bytes, 2 * MIB),
        ("elements", 1000, oversized.with_elements, 1_000_000),
        ("nesting", 32, oversized.with_depth, 100_000),
        ("nesting", 32, oversized.with_component_depth, 33),
        ("repeats", 100, oversized.with_people, 101),
    ],
)
def test_a_product_past_a_limit_is_refused_by_its_setting(site, feed, limit, value, write, count):
    error = refusal(site, write(feed, count), {limit: value})
    assert error["code"] == "limit_exceeded" and f"(limits.{limit})" in error["message"]
    assert error["detail"]["limit"] == value and "raise the limit" in error["hint"]


@pytest.mark.parametrize("feed", [oversized.onix, oversized.harvest])
@pytest.mark.parametrize(
    "write, count, words, advice",
    [
        (oversized.with_text, 10_100_000, "fixed limit of 10000000 bytes", "a file of its own"),
        (oversized.with_attribute_text, 10_100_000, "fixed limit of 10000000 bytes", "a file of its own"),
        (oversized.with_attributes, 100_000, "more than 1000 attributes", "Remove the attributes"),
        (oversized.with_depth, 300, "fixed limit of 256", "less deeply"),
        (oversized.with_names, 110_000, "fixed limit of 100000", "the format's own elements"),
    ],
)
def test_a_fixed_bound_of_the_parser_is_told_even_with_skip_invalid(site, feed, write, count, words, advice):
    error = refusal(site, write(feed, count), {"nesting": 1000}, skip_invalid=True)
    assert words in error["message"] and advice in error["hint"]


def test_what_the_chapters_take_from_their_book_counts_as_elements(site):
    people = "".join(feeds.contributor(f"Author {number}") for number in range(100))
    text = oversized.onix(people=people, items=feeds.chapters(2, "en", 100))
    assert "counted for each component" in refusal(site, text, {"elements": 5000})["message"]
