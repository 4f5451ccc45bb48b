package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.sandbox.SapwoodFunctions;
import io.sapwood.engine.search.Phrase;
import io.sapwood.engine.search.Query;
import io.sapwood.engine.search.Scorer;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.Term;
import io.sapwood.engine.search.Tolerance;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.word.WordSplitter;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code sapwood:search}, on the table of words. Each occurrence climbs to all elements that hold it, and those
 * that hold every clause are kept. One of them is a smallest if the next in document order lies outside it.
 */
final class WordSearch {
    private final SqlContext context;
    private final SqlScope scope;
    private final Query query;
    private final boolean hasForms;
    private final List<Phrase> phrases;
    private final SqlNodes.Anywhere documents;
    private SearchRequest request;
    private @Nullable Plan within;

    WordSearch(SqlContext context, Plan.Call call, SqlScope scope) throws XPathException {
        this.context = context;
        this.scope = scope;
        request = SearchRequest.of(context.constantString(call, 0, scope, "search"));
        if (call.arguments().size() > 1) {
            addOptions(call.arguments().get(1), call);
        }
        Settings settings = context.target.collection().settings();
        if (!request.tolerance().equals(Tolerance.NONE)) {
            throw Refusals.of("the options fuzzy and near", call);
        }
        query = Query.parse(request.words(), Tolerance.NONE, settings);
        hasForms = new WordSplitter(settings.language()).stems();
        phrases = query.phrases().stream().distinct().toList();
        if (!settings.inlineElements().isEmpty()
                && phrases.stream().anyMatch(phrase -> phrase.terms().size() > 1)) {
            throw Refusals.of("a phrase in a collection with inlineElements", call);
        }
        documents = within == null ? context.roots.outermost() : context.roots.folder("");
    }

    /** All but {@code within} must be known before the query runs, and that one must be written in a map in the call. */
    private void addOptions(Plan map, Plan.Call search) throws XPathException {
        GroundedValue known = context.constant(map, scope);
        String function = map instanceof Plan.Call call ? call.leaf().name() : "";
        List<Plan> operands = Plans.children(map);
        if (known != null) {
            for (Item options : known.asIterable()) {
                for (KeyValuePair option : ((MapItem) options).keyValuePairs()) {
                    String name = option.key.getStringValue();
                    if (name.equals("within")) {
                        within = new Plan.Constant(option.value);
                    } else {
                        request = SapwoodFunctions.withOption(request, name, option.value);
                    }
                }
            }
        } else if (function.equals("map:entry()")
                && context.constantString((Plan.Call) map, 0, scope, "option of a search")
                        .equals("within")) {
            within = operands.get(1);
        } else if (function.equals("map:merge()")) {
            addOptions(operands.get(0), search);
        } else if (map instanceof Plan.Concat) {
            for (Plan entry : operands) {
                addOptions(entry, search);
            }
        } else {
            throw Refusals.of("a computed option of a search", search);
        }
    }

    List<SqlItems> hits(Select select) throws XPathException {
        NodeAlias hit = new NodeAlias(context.alias(), Table.NODES, context.summary.elements(request.minDepth()));
        select.from(smallest(), hit.alias());
        if (request.minDepth() > 0) {
            select.where(Sql.among(hit.path(), hit.paths()));
        }
        if (within != null) {
            List<Sql> holders = new ArrayList<>();
            for (SqlItems part : context.sequences.items(within, scope, select)) {
                if (!(part.atom() instanceof Atom.Stored stored) || stored.atomized()) {
                    throw ErrorCode.BAD_SEARCH.error("The option within must be nodes of the collection.");
                }
                holders.add(part.select()
                        .where(hit.isWithin(stored.row(), true, context.dialect()))
                        .exists());
            }
            select.where(Sql.any(holders));
        }
        Order order = Order.of(hit, documents.manyDocuments());
        if (request.order() == SearchRequest.Order.SCORE) {
            order = new Order(List.of(new Order.Key(Sql.of("%s.rank_key", hit.alias()), false, false)), false)
                    .then(order);
        }
        return List.of(new SqlItems(select, order, new Atom.Stored(hit, false), false));
    }

    private Sql smallest() {
        List<Sql> frequencies = phrases.stream()
                .map(phrase -> Sql.of("%s as %s", occurrencesHeld(phrase), frequency(phrase)))
                .toList();
        List<Sql> clauses = query.clauses().stream()
                .map(clause -> Sql.any(clause.stream()
                        .map(phrase -> Sql.of("%s > 0", occurrencesHeld(phrase)))
                        .toList()))
                .toList();
        List<Sql> kept = new ArrayList<>(List.of(Sql.of("(next_start is null or next_start > bucket_end)")));
        query.excluded().forEach(phrase -> kept.add(Sql.of("%s = 0", frequency(phrase))));
        Sql held = Sql.of("held_%s", context.alias());
        Sql holders = Sql.of(
                """
                with recursive %s (document, id, phrase) as (
                select * from (%s) found
                union all
                select h.document, up.parent, h.phrase from %s h
                left join sapwood.nodes up on up.document = h.document and up.id = h.id where up.parent <> 0)
                select e.*, %s, lead(e.bucket_start) over (partition by e.document order by e.bucket_start) as next_start
                from (select document, id, %s from %s group by document, id having %s) holder
                left join sapwood.nodes e on e.document = holder.document and e.id = holder.id""",
                held,
                Sql.join("\nunion all ", phrases.stream().map(this::occurrences).toList()),
                held,
                Sql.join(", ", phrases.stream().map(this::frequency).toList()),
                Sql.join(", ", frequencies),
                held,
                Sql.all(clauses));
        Sql rank = request.order() == SearchRequest.Order.SCORE ? Sql.of(", -(%s) as rank_key", score()) : Sql.EMPTY;
        return Sql.of("(select hit.*%s\nfrom (%s) hit\nwhere %s)", rank, holders, Sql.all(kept));
    }

    private Sql occurrences(Phrase phrase) {
        Select select = new Select();
        for (int i = 0; i < phrase.terms().size(); i++) {
            Sql word = Sql.of("w%s", Sql.number(i));
            select.from(Table.WORDS.sql(), word)
                    .where(matches(word, phrase.terms().get(i)));
            if (i > 0) {
                select.where(Sql.of(
                        "%s.document = w0.document and %s.node = w0.node and %s.place = w0.place + %s",
                        word, word, word, Sql.number(i)));
            }
            if (phrase.attached().get(i)) {
                select.where(Sql.of("not %s.detached", word));
            }
        }
        return select.where(searched(Sql.of("w0.document")))
                .select(Sql.of("w0.document, w0.element, %s as phrase", Sql.number(phrases.indexOf(phrase))));
    }

    /** BM25, as {@link Scorer} has it, but for a constant factor. */
    private Sql score() {
        Session session = context.target.session();
        long nodes =
                session.number(Sql.of("select sum(nodes) from sapwood.documents where %s", searched(Sql.of("id"))));
        Sql length = Sql.of(
                """
                select coalesce(sum(case when p.kind = 'element' then 0 else %s end
                + coalesce((select sum(%s) from sapwood.attributes a
                where a.document = s.document and a.parent = s.id), 0)), 0)
                from sapwood.nodes s left join sapwood.paths p on p.id = s.path
                where s.document = hit.document and s.bucket_start between hit.bucket_start and hit.bucket_end""",
                context.dialect().octets(Sql.of("s.content")), context.dialect().octets(Sql.of("a.content")));
        Sql norm = Sql.of(
                "%s + %s * cast((%s) as double precision)",
                Sql.bound((double) Scorer.SATURATION * (1 - Scorer.LENGTH_WEIGHT)),
                Sql.bound((double) Scorer.SATURATION * Scorer.LENGTH_WEIGHT / Scorer.PIVOT_BYTES),
                length);
        List<Sql> terms = new ArrayList<>();
        for (Phrase phrase : query.wanted()) {
            double weight = 0;
            for (Term term : phrase.terms()) {
                weight += Scorer.weight(
                        session.number(Sql.of(
                                "select count(*) from sapwood.words w where %s and %s",
                                matches(Sql.of("w"), term), searched(Sql.of("w.document")))),
                        nodes);
            }
            Sql frequency = Sql.of("cast(%s as double precision)", frequency(phrase));
            terms.add(Sql.of("%s * %s / (%s + %s)", Sql.bound(weight), frequency, frequency, norm));
        }
        return Sql.join(" + ", terms);
    }

    private Sql searched(Sql documentColumn) {
        Sql chosen = documents.documents();
        return Sql.of(
                "%s %s",
                documentColumn, chosen == null ? Sql.of("in (%s)", context.roots.documents(Sql.TRUE)) : chosen);
    }

    private Sql matches(Sql alias, Term term) {
        Sql column = Sql.of("%s.word", alias);
        List<Sql> ways = new ArrayList<>();
        if (!term.isPrefix() || !term.word().startsWith(term.form())) {
            ways.add(Sql.of("%s = %s", column, SqlContext.bound(term.word())));
        }
        if (term.isPrefix()) {
            ways.add(SqlValues.startsWith(column, term.form()));
        }
        if (term.isPrefix() && hasForms) {
            ways.add(SqlValues.startsWith(Sql.of("%s.form", alias), term.form()));
        }
        return Sql.any(ways);
    }

    private Sql occurrencesHeld(Phrase phrase) {
        return Sql.of("count(*) filter (where phrase = %s)", Sql.number(phrases.indexOf(phrase)));
    }

    private Sql frequency(Phrase phrase) {
        return Sql.of("f%s", Sql.number(phrases.indexOf(phrase)));
    }
}
