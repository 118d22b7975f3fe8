//! Pictures for the terminal, SVG and PNG.

use super::plot_data::{Data, finite};
use crate::analysis::comparison::{Comparison, Metric};
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::Outcome;
use crate::report::plot::{self, Figure};
use crate::runtime::host::arguments::{Choices, expect};
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::cloned;
use crate::runtime::objects::results::SharedComparison;
use rhai::{Array, Dynamic, ImmutableString, Map};

fn titled(figure: Figure, options: &Choices) -> Result<Figure> {
    Ok(figure.titled(options.get::<ImmutableString>("title")?.as_ref().map(|title| title.as_str())))
}

fn metric<'a>(comparison: &'a Comparison, options: &Choices, key: &str, default: Metric<'a>) -> Result<Metric<'a>> {
    let metric = options.get::<ImmutableString>(key)?.map_or(Ok(default), |name| comparison.metric(&name))?;
    if metric.rank().is_none() && !comparison.metrics().contains(&metric) {
        return Err(Error::new(format!("`{}` was not measured", metric.name())).hint("compare with #{ claims: true }"));
    }
    Ok(metric)
}

natives! {
    /// Efficiency against fairness: the means with their intervals, joined along the first parameter
    /// that was swept, or with `each_run` every run. The options `x` and `y` name other metrics.
    /// Every plot takes a `title`, prints in the terminal, and is saved as .svg or .png.
    ///
    /// spr> plot_frontier(compare([acda, svda, sd], #{}, #{ runs: 10 }))
    fn plot_frontier(call, comparison: SharedComparison, options: Option<Map>) -> Figure {
        let options = Choices::new(call, options, &["x", "y", "each_run", "title"])?;
        let axes = [metric(&comparison, &options, "x", Metric::BORDA)?, metric(&comparison, &options, "y", Metric::ENVY_FREE_PAIRS)?];
        titled(plot::frontier(&comparison, axes, options.get("each_run")? == Some(true)), &options)
    }

    /// A metric (`y`, by default "borda") over a setting or parameter that was swept, with 95% intervals.
    ///
    /// spr> let c = compare([acda, sd], #{ phi: [0.1, 0.4, 0.7] }, #{ runs: 10 });
    /// spr> save(plot_lines(c, "phi", #{ y: "matched" }), "matched.svg");
    fn plot_lines(call, comparison: SharedComparison, parameter: ImmutableString, options: Option<Map>) -> Figure {
        let options = Choices::new(call, options, &["y", "title"])?;
        titled(plot::lines(&comparison, &parameter, metric(&comparison, &options, "y", Metric::BORDA)?)?, &options)
    }

    /// The students at their first choice, their second and so on, in an outcome or a comparison.
    ///
    /// spr> plot_ranks(run(acda, town))
    fn plot_ranks(call, result: Dynamic, options: Option<Map>) -> Figure {
        let figure = match cloned::<SharedComparison>(&result) {
            Some(comparison) => plot::ranks_of_comparison(&comparison),
            None => plot::ranks_of_outcome(&expect(call, &result, "`result`, unless it is a comparison,")?),
        };
        titled(figure, &Choices::new(call, options, &["title"])?)
    }

    /// First choices, seats and matched students by project.
    ///
    /// spr> save(plot_demand(run(svda, town)), "demand.png");
    fn plot_demand(call, y: Outcome, options: Option<Map>) -> Figure {
        titled(plot::demand(&y), &Choices::new(call, options, &["title"])?)
    }

    /// Bars for a map from label to number, or for rows whose fields the options `x` (the label), `y` and
    /// optionally `by` (the series) name. Two arrays give the labels and the numbers. This plot and the next
    /// two also take `x_label` and `y_label`.
    ///
    /// spr> plot_bars(#{ acda: 317, sd: 346 }, #{ title: "Placed" })
    /// spr> save(plot_bars(summary(compare([acda, sd], town)), #{ x: "label", y: "borda" }), "borda.svg");
    fn plot_bars(call, data: Dynamic, more: Option<Dynamic>, options: Option<Map>) -> Figure {
        let data = Data::read(call, data, more, options)?;
        let (mut categories, mut series) = (indexmap::IndexSet::new(), plot::Named::new());
        for (label, x, y) in data.pairs()? {
            let (category, heights) = (categories.insert_full(x.to_string()).0, series.entry(label).or_default());
            if heights.iter().any(|&(other, _)| other == category) {
                return Err(Error::new(format!("`{x}` is given two bars")).hint("the option `by` names a field that tells them apart"));
            }
            heights.push((category, finite(&y)?));
            if categories.len() > limits::BARS {
                break;
            }
        }
        data.labelled(plot::bars(categories.into_iter().collect(), series)?)
    }

    /// Points for an array of pairs, for two arrays, or for rows whose fields the options `x`, `y` and
    /// optionally `by` name.
    ///
    /// spr> plot_scatter([1, 2, 3], [2, 4, 9])
    fn plot_scatter(call, data: Dynamic, more: Option<Dynamic>, options: Option<Map>) -> Figure {
        let (data, mut series) = (Data::read(call, data, more, options)?, plot::Named::new());
        for (label, x, y) in data.pairs()? {
            series.entry(label).or_default().push((finite(&x)?, finite(&y)?));
        }
        data.labelled(plot::scatter(series))
    }

    /// How an array of numbers is spread, or the field `x` of rows. The option `bins` sets their number.
    ///
    /// spr> plot_histogram(rows(compare(sd, town)), #{ x: "matched" })
    fn plot_histogram(call, data: Array, options: Option<Map>) -> Figure {
        let data = Data::of_values(call, data, options)?;
        data.labelled(plot::histogram(&data.values()?, data.options.get("bins")?)?)
    }

    /// Several plots as the panels of one, in `columns` columns (2).
    ///
    /// spr> save(figure([plot_ranks(run(sd, town)), plot_ranks(run(acda, town))]), "both.svg");
    fn figure(_, plots: Vec<Figure>, columns: Option<usize>) -> Figure {
        let figure = Figure::of(plots, columns.unwrap_or(2));
        if !(1..=limits::PANELS).contains(&figure.panels()) {
            bail!("a figure has from 1 to the limit of {} panels", limits::PANELS);
        }
        Ok(figure)
    }
}
