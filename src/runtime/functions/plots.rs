//! Pictures for the terminal, SVG and PNG.

use crate::analysis::comparison::{Comparison, Metric};
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::Outcome;
use crate::report::plot::{self, Figure};
use crate::runtime::host::arguments::{Choices, expect};
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::cloned;
use crate::runtime::objects::results::SharedComparison;
use rhai::{Dynamic, ImmutableString, Map};

fn titled(figure: Figure, options: &Choices) -> Result<Figure> {
    Ok(figure.titled(options.get::<ImmutableString>("title")?.as_ref().map(|title| title.as_str())))
}

fn metric(comparison: &Comparison, options: &Choices, key: &str, default: Metric) -> Result<Metric> {
    let metric = options.get::<ImmutableString>(key)?.map_or(Ok(default), |name| Metric::named(&name))?;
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
