#include "exports/crossref/records.h"

enum {
    LONGEST_JOURNAL_TITLE = 255,
    LONGEST_NUMBER = 32, /* of a volume or an issue */
};

static void write_journal_metadata(Deposit *deposit, const Work *journal)
{
    const Expression *serial = outgoing_serial_version(deposit->version, journal); /* a bepress journal has none */
    const char *title = serial ? title_of(deposit->version->arena, serial).title : journal->title;
    xml_out_open(deposit->out, "journal_metadata");
    xml_out_element(deposit->out, "full_title", deposit_required(deposit, "parent", title, LONGEST_JOURNAL_TITLE));
    if (serial)
        deposit_issns(deposit, serial);
    else
        outgoing_warn(deposit->version, PROBLEM_MISSING_VALUE, "issn",
                      "Unless Crossref knows the journal already, add its <issn> to the exported file.",
                      "The catalogue has no ISSN for its journal.");
    xml_out_close(deposit->out);
}

/* `own` is NULL for the issue of a bepress article. */
static void write_issue(Deposit *deposit, const Work *issue, const Expression *own)
{
    XmlOut *out = deposit->out;
    xml_out_open(out, "journal_issue");
    if (own) {
        deposit_contributors(deposit, issue);
        deposit_titles(deposit, own);
    }
    if (deposit->date_of_issue)
        deposit_date(deposit, "online", deposit->date_of_issue);
    else
        deposit_dates(deposit, false);
    if (deposit_required(deposit, "volume", issue->volume, LONGEST_NUMBER)) {
        xml_out_open(out, "journal_volume");
        xml_out_element(out, "volume", issue->volume);
        xml_out_close(out);
    }
    xml_out_element(out, "issue",
                    deposit_required(deposit, "issue", issue->issue ? issue->issue : issue->number, LONGEST_NUMBER));
    if (own)
        deposit_doi_data(deposit, own);
    xml_out_close(out);
}

static void write_article(Deposit *deposit, const Expression *expression)
{
    xml_out_open(deposit->out, "journal_article");
    deposit_language(deposit, expression);
    deposit_titles(deposit, expression);
    deposit_contributors(deposit, expression->work);
    deposit_abstracts(deposit, expression);
    deposit_dates(deposit, false);
    deposit_pages(deposit, expression);
    deposit_relation(deposit, expression);
    deposit_doi_data(deposit, expression);
    xml_out_close(deposit->out);
}

static void write_articles(Deposit *deposit, const Work *holder)
{
    LIST_EACH (const Work, component, &holder->components) {
        const Expression *expression = outgoing_part(deposit->version, component);
        if (expression && expression->doi)
            write_article(deposit, expression);
        deposit->skipped_components += expression && !expression->doi;
        write_articles(deposit, component);
    }
}

void deposit_journal(Deposit *deposit)
{
    const Outgoing *version = deposit->version;
    bool is_article = g_str_equal(version->record->origin, "bepress");
    const Work *issue = is_article ? export_parent(version->export, version->record) : version->record;
    const Work *journal = issue ? export_parent(version->export, issue) : NULL;
    if (!journal) {
        deposit_report_missing(deposit, "parent", "journal");
        return;
    }
    if (is_article && (issue->date || issue->year))
        deposit->date_of_issue = issue->date ? issue->date : arena_strdup(version->arena, NUMBER(issue->year));
    xml_out_open(deposit->out, "journal");
    write_journal_metadata(deposit, journal);
    if (!is_article || issue->volume || issue->issue)
        write_issue(deposit, issue, is_article ? NULL : version->expression);
    if (is_article)
        write_article(deposit, version->expression);
    write_articles(deposit, version->record);
    xml_out_close(deposit->out);
}
