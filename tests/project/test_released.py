"""All that release 0.1.0 offered is still there. These lists only ever grow."""

import dataclasses
import inspect
import json
import shlex
import sys
import warnings
from importlib import import_module

import pytest
import typer

import termhub
from support import ROOT, run, turtle
from termhub.cli import app

NAMES = (
    "AmbiguousError BrokenSourcesError Evidence Finding Hub Match NotFoundError "
    "QueryError SourceError Statement Term TermhubError Translation open"
)
HUB_METHODS = {
    "open": "sources bundled base_uri progress fetched encoding skip_broken",
    "close": "",
    "term": "name language",
    "query": "sparql timeout",
    "validate": "shapes",
    "area0": "statement",
    "map": "input to source derived_only language",
    "audit": "",
    "graph": "",
    "export": "output format",
}
FIELDS = {
    "Evidence": "triple text graph origin source reason",
    "Finding": "severity rule focus message",
    "Match": "part scheme uri label notation relation basis tier is_guess why evidence",
    "Statement": "typed parts findings",
    "Term": "uri label notation definition summary deprecated schemes labels properties",
    "Translation": "input read_as source parts matches unmapped",
}
MEMBERS = {
    "Statement": "errors written as_json",
    "Translation": "best sure as_json",
    "Hub": "schemes warnings crosswalk",
}
MODULES = (
    "cli cli.area0 cli.audit cli.diff cli.export cli.fetch cli.loading cli.map "
    "cli.options cli.output cli.progress cli.push cli.query cli.record_files cli.records "
    "cli.serve cli.site cli.validate credentials errors files findings graph "
    "graph.addresses graph.batches graph.bridge graph.browsing graph.building graph.cache "
    "graph.contexts graph.describing graph.formats graph.hierarchy graph.index "
    "graph.indexing graph.inference graph.jsonld graph.labels graph.loading "
    "graph.manifest graph.memo graph.names graph.namespaces graph.nearness graph.nodes "
    "graph.reading graph.recipe graph.releases graph.search graph.sheet_cells "
    "graph.sheet_columns graph.sheets graph.snapshot graph.sorting graph.sources "
    "graph.terms graph.text graph.tidying graph.unpacking graph.xml hub mapping "
    "mapping.area0 mapping.categorizing mapping.category mapping.codes mapping.coding "
    "mapping.columns mapping.comparing mapping.crosswalk mapping.derived mapping.direct "
    "mapping.explaining mapping.facts mapping.framework mapping.grammar mapping.inputs "
    "mapping.knowledge mapping.matching mapping.refinements mapping.results mapping.sides "
    "mapping.targets processes publish publish.diff publish.dumps publish.fetching "
    "publish.push publish.sssom publish.void quality quality.audit quality.saved "
    "quality.validation records records.checking records.clues records.completing "
    "records.components records.converting records.enriching records.entries "
    "records.exports records.formats records.formats.iso2709 records.formats.marc8 "
    "records.formats.marcjson records.formats.marcxml records.formats.mrk "
    "records.formats.streams records.formats.textual records.gmd records.keying "
    "records.languages records.lists records.model records.notes records.report "
    "records.rules records.runs records.unimarc sparql sparql.engine sparql.examples "
    "sparql.guard sparql.hints sparql.messages sparql.once sparql.pool sparql.remote "
    "sparql.worker tables tables.reading tables.table tables.writing web web.app "
    "web.cache web.connection web.documents web.downloads web.endpoint web.negotiation "
    "web.pages web.pages.crosswalk web.pages.home web.pages.hub web.pages.paging "
    "web.pages.picture web.pages.reports web.pages.resource web.pages.sparql "
    "web.pages.tree web.reconciling web.reloading web.replies web.request web.routes "
    "web.routes.basics web.routes.context web.routes.crosswalk web.routes.pages "
    "web.routes.reconcile web.routes.skosmos web.routes.skosmos.finding "
    "web.routes.skosmos.hierarchy web.routes.skosmos.shapes "
    "web.routes.skosmos.vocabularies web.routing web.server web.settings web.site "
    "web.static_site web.urls web.view"
)
FLAGS = {
    "": "--version",
    "serve": (
        "--base-uri --cache --encoding --host --max-result --max-unpacked --no-bundled "
        "--no-fetched --port --query-memory --query-queue --query-timeout --query-workers "
        "--reload --skip-broken --sparql-backend --workers"
    ),
    "validate": (
        "--encoding --format --max-unpacked --no-bundled --no-fetched --shapes --skip-broken"
    ),
    "query": (
        "--encoding --format --max-result --max-unpacked --no-bundled --no-fetched "
        "--query-memory --query-timeout --skip-broken --source"
    ),
    "export": (
        "--base-uri --encoding --format --max-unpacked --no-bundled --no-fetched --output "
        "--skip-broken -o"
    ),
    "area0": (
        "--encoding --format --lang --max-unpacked --no-bundled --no-fetched --skip-broken --source"
    ),
    "map": (
        "--column --derived-only --encoding --file --format --from --lang --max-unpacked "
        "--no-bundled --no-fetched --output --skip-broken --source --to --why -o"
    ),
    "audit": "--encoding --format --max-unpacked --no-bundled --no-fetched --skip-broken",
    "fetch": "--mirror",
    "site": (
        "--base-uri --encoding --lang --max-unpacked --no-bundled --no-fetched --output "
        "--skip-broken -o"
    ),
    "diff": "--encoding --format --max-unpacked --no-bundled --no-fetched --skip-broken",
    "push": (
        "--base-uri --default-graph --encoding --max-unpacked --no-bundled --no-fetched "
        "--skip-broken --source"
    ),
    "records": "",
    "records check": (
        "--encoding --format --max-unpacked --no-bundled --no-fetched --skip-broken --source"
    ),
    "records enrich": (
        "--encoding --explain --format --lang --max-unpacked --no-bundled --no-fetched "
        "--output --remove-gmd --report --skip-broken --source --uris -o"
    ),
    "records convert": (
        "--encoding --format --lang --max-unpacked --no-bundled --no-fetched --output "
        "--replace --report --skip-broken --source --style --to --uris -o"
    ),
}
PATHS = (
    "/ /health /sparql /search?q=text /map /matrix /area0 /reports /openapi.json "
    "/.well-known/void /resource?uri=rdaco:1020 /-/static/site.css /gmd /gmd/kit "
    "/gmd/kit.html /gmd/kit.ttl /gmd/kit.jsonld /gmd/kit.rdf /gmd/kit.nt "
    "/dump.nq?scheme=gmd /dump.trig?scheme=gmd /dump.ttl?scheme=gmd /dump.nt?scheme=gmd "
    "/dump.rdf?scheme=gmd /dump.jsonld?scheme=gmd"
)
DESCRIBED_ROUTES = (
    "GET:/health GET:/.well-known/void GET:/area0 GET:/map GET:/rest/v1/{vocid}/search "
    "GET:/rest/v1/search GET:/rest/v1/{vocid}/lookup GET:/rest/v1/vocabularies "
    "GET:/rest/v1/{vocid}/data GET:/rest/v1/data GET:/rest/v1/{vocid}/types "
    "GET:/rest/v1/types GET:/rest/v1/label GET:/rest/v1/{vocid} "
    "GET:/rest/v1/{vocid}/topConcepts GET:/rest/v1/{vocid}/groups "
    "GET:/rest/v1/{vocid}/label GET:/rest/v1/{vocid}/broader "
    "GET:/rest/v1/{vocid}/children GET:/rest/v1/{vocid}/narrower "
    "GET:/rest/v1/{vocid}/related GET:/rest/v1/{vocid}/broaderTransitive "
    "GET:/rest/v1/{vocid}/narrowerTransitive GET:/rest/v1/{vocid}/hierarchy "
    "POST:/reconcile GET:/reconcile GET:/reconcile/properties "
    "GET:/reconcile/suggest/entity GET:/reconcile/suggest/type "
    "GET:/reconcile/suggest/property GET:/reconcile/preview"
)
SERVED_KEYS = {
    "/health": "status",
    "/nothing": "error suggestions",
    "/map?input=rdaco:1020&to=marc-content": (
        "input matches matches.basis matches.evidence matches.evidence.graph "
        "matches.evidence.origin matches.evidence.reason matches.evidence.source "
        "matches.evidence.text matches.evidence.triple matches.is_guess matches.label "
        "matches.notation matches.part matches.relation matches.scheme matches.tier "
        "matches.uri matches.why parts read_as source unmapped"
    ),
    "/area0?statement=text+:+audoi": (
        "findings findings.end findings.focus findings.message findings.rule "
        "findings.severity findings.start findings.suggestion parts parts.content_form "
        "parts.content_form.label parts.content_form.uri parts.media_type parts.qualifiers "
        "parts.statement statement"
    ),
    "/reconcile": (
        "batchSize defaultTypes defaultTypes.id defaultTypes.name documentation extend "
        "extend.property_settings extend.property_settings.default "
        "extend.property_settings.help_text extend.property_settings.label "
        "extend.property_settings.name extend.property_settings.type "
        "extend.propose_properties extend.propose_properties.service_path "
        "extend.propose_properties.service_url identifierSpace name preview preview.height "
        "preview.url preview.width schemaSpace serviceVersion suggest suggest.entity "
        "suggest.entity.service_path suggest.entity.service_url suggest.property "
        "suggest.property.service_path suggest.property.service_url suggest.type "
        "suggest.type.service_path suggest.type.service_url versions view view.url"
    ),
    '/reconcile?queries={"q":{"query":"kit"}}': (
        "q q.result q.result.description q.result.id q.result.match q.result.name "
        "q.result.score q.result.type q.result.type.id q.result.type.name"
    ),
    "/rest/v1/vocabularies": (
        "@context uri vocabularies vocabularies.id vocabularies.title vocabularies.uri"
    ),
    "/rest/v1/search?query=videodisc": (
        "@context results results.hasChildren results.href results.lang results.localname "
        "results.notation results.prefLabel results.type results.uri results.vocab "
        "results.vocabTitle uri"
    ),
    "/rest/v1/gmd/": (
        "@context concepts conceptschemes conceptschemes.label conceptschemes.title "
        "conceptschemes.type conceptschemes.uri defaultLanguage id languages title uri"
    ),
    "/rest/v1/gmd/topConcepts": (
        "@context topconcepts topconcepts.hasChildren topconcepts.href topconcepts.label "
        "topconcepts.lang topconcepts.topConceptOf topconcepts.uri total uri"
    ),
    "/rest/v1/rda-content/label?uri=http://rdaregistry.info/termList/RDAContentType/1020": (
        "@context lang prefLabel uri"
    ),
}
PRINTED_KEYS = {
    "map rdaco:1020 --to marc-content": (
        "input matches matches.basis matches.evidence matches.evidence.graph "
        "matches.evidence.origin matches.evidence.reason matches.evidence.source "
        "matches.evidence.text matches.evidence.triple matches.is_guess matches.label "
        "matches.notation matches.part matches.relation matches.scheme matches.tier "
        "matches.uri matches.why parts read_as source unmapped"
    ),
    "area0 'text : audoi'": (
        "findings findings.end findings.focus findings.message findings.rule "
        "findings.severity findings.start findings.suggestion parts parts.content_form "
        "parts.content_form.label parts.content_form.uri parts.media_type parts.qualifiers "
        "parts.statement statement"
    ),
    "audit": "findings findings.focus findings.message findings.rule findings.severity",
    "validate --no-bundled NEW": (
        "findings findings.focus findings.message findings.rule findings.severity"
    ),
    "diff OLD NEW": (
        "added added.label added.new added.old added.uri added.what deprecated findings "
        "findings.focus findings.message findings.rule findings.severity moved reinstated "
        "relabelled remapped removed removed.label removed.new removed.old removed.uri "
        "removed.what translated"
    ),
    "records check RECORDS": (
        "findings findings.focus findings.message findings.record findings.rule "
        "findings.severity findings.suggestion findings.tag records"
    ),
}


def flags(command, name=""):
    options = (o for p in command.params for o in p.opts if o.startswith("-"))
    found = {name: sorted(options)}
    for own, below in getattr(command, "commands", {}).items():
        found |= flags(below, f"{name} {own}".strip())
    return found


def keys(value, path=""):
    """Every key as a dotted path, but for those of a JSON-LD context."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    items = value.items() if isinstance(value, dict) else ()
    below = (keys(v, f"{path}{k}.") for k, v in items if k != "@context")
    return {path + key for key, _ in items}.union(*below)


def printed(call, folder):
    concept = ":{} a skos:Concept ; skos:prefLabel 'a', 'b' ."
    old, new = (turtle(folder, concept.format(name), f"{name}.ttl") for name in ("old", "new"))
    files = {"OLD": old, "NEW": new, "RECORDS": ROOT / "examples" / "old-records.mrk"}
    arguments = (files.get(word, word) for word in shlex.split(call))
    return json.loads(run(*arguments, "--format", "json").stdout)


def test_the_exported_names():
    assert set(NAMES.split()) <= set(termhub.__all__)
    assert [name for name in termhub.__all__ if not hasattr(termhub, name)] == []


@pytest.mark.parametrize("name", HUB_METHODS)
def test_a_method_keeps_its_arguments_in_order_and_requires_no_more(hub, name):
    released = HUB_METHODS[name].split()
    now = list(inspect.signature(getattr(hub, name)).parameters.values())
    assert [argument.name for argument in now[: len(released)]] == released
    assert [new.name for new in now[len(released) :] if new.default is new.empty] == []


@pytest.mark.parametrize("name", FIELDS)
def test_a_result_keeps_its_fields_in_order(name):
    released, now = FIELDS[name].split(), dataclasses.fields(getattr(termhub, name))
    assert [field.name for field in now[: len(released)]] == released


@pytest.mark.parametrize("name", MEMBERS)
def test_a_class_keeps_its_other_members(name):
    assert set(MEMBERS[name].split()) <= set(dir(getattr(termhub, name)))


@pytest.mark.parametrize("name", MODULES.split())
def test_a_module_imports_and_warns_only_if_it_has_moved(name):
    old = f"termhub.{name}"
    has_moved = getattr(sys.modules.get(old), "__name__", old) != old
    if has_moved:
        del sys.modules[old]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        module = import_module(old)
    said = [warning.category for warning in caught if f"{old} has moved" in str(warning.message)]
    assert said == [DeprecationWarning] * (module.__name__ != old)


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command):
    assert set(FLAGS[command].split()) <= set(flags(typer.main.get_command(app))[command])


@pytest.mark.parametrize("path", PATHS.split())
def test_a_path_is_answered(server, path):
    assert server.ask(path, "text/html,*/*;q=0.1", follow_redirects=True).status_code == 200


def test_the_described_routes(server):
    paths = server.get("/openapi.json").json()["paths"]
    now = {f"{method.upper()}:{path}" for path in paths for method in paths[path]}
    assert set(DESCRIBED_ROUTES.split()) <= now


@pytest.mark.parametrize("path", SERVED_KEYS)
def test_a_route_keeps_its_json_keys(server, path):
    assert set(SERVED_KEYS[path].split()) <= keys(server.ask(path, "application/json").json())


@pytest.mark.parametrize("call", PRINTED_KEYS)
def test_a_command_keeps_its_json_keys(call, tmp_path):
    assert set(PRINTED_KEYS[call].split()) <= keys(printed(call, tmp_path))
