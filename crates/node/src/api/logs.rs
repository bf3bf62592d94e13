//! Log queries, and the installation of log filters.

use devnode_chain::{BlockId, ChainView};

use crate::error::{NodeError, Result};
use crate::filters::{FilterChange, FilterKind, LogQuery};
use crate::node::Node;

pub struct LogApi<'a>(pub &'a Node);

impl LogApi<'_> {
    /// Yields the matching logs, on a fork from upstream too.
    pub fn logs<'a>(
        &self,
        view: &'a ChainView,
        query: &'a LogQuery,
    ) -> Result<impl Iterator<Item = Result<FilterChange>> + use<'a>> {
        if self.0.dialect().log_ranges_are_checked {
            check_range(view, query)?;
        }
        search(view, query)
    }

    /// Returns all logs that an installed filter matches, whether or not they have been polled.
    pub fn filter_logs(&self, id: u64) -> Result<Vec<FilterChange>> {
        search(&self.0.view(), &self.0.filters().log_query(id)?)?.collect()
    }

    pub fn new_filter(&self, query: LogQuery) -> Result<u64> {
        let filters = self.0.filters();
        let has_history =
            self.0.dialect().filters_begin_with_history && matches!(query.from, BlockId::Number(_) | BlockId::Earliest);
        if !has_history {
            return filters.install(FilterKind::Logs(query));
        }
        // The view is taken and the filter installed under the writer's lock, so that no block comes between them and
        // no log is lost or repeated.
        let (view, id) =
            self.0.chain().with_write_lock(|view| (view, filters.install(FilterKind::Logs(query.clone()))));
        let id = id?;
        let history = search(&view, &query).and_then(Iterator::collect).inspect_err(|_| _ = filters.uninstall(id))?;
        filters.prepend(id, history).map(|()| id)
    }
}

/// Returns the numbers of the query's first and last blocks. The pending block has no logs, and counts as the latest.
fn range(view: &ChainView, query: &LogQuery) -> Result<(u64, u64)> {
    let number = |id| view.number(if id == BlockId::Pending { BlockId::Latest } else { id });
    Ok((number(query.from)?, number(query.to)?))
}

fn check_range(view: &ChainView, query: &LogQuery) -> Result<()> {
    let (from, to) = range(view, query)?;
    let latest = view.head().number();
    // Polling clients ask from the block after the last that they saw, up to `latest`. If there is no new block, that
    // range is inverted, and is treated as empty instead of as an error.
    if from > to && query.to != BlockId::Latest {
        return Err(NodeError::InvertedRange { from, to });
    }
    if to > latest { Err(NodeError::RangePastHead { to, latest }) } else { Ok(()) }
}

fn search<'a>(
    view: &'a ChainView,
    query: &'a LogQuery,
) -> Result<impl Iterator<Item = Result<FilterChange>> + use<'a>> {
    let (from, to) = range(view, query)?;
    // Under pruning, `earliest` means the oldest block that is kept, as in geth.
    if query.from != BlockId::Earliest {
        view.blocks().check_kept(from..=to)?;
    }
    let upstream = view.upstream().map(|upstream| upstream.logs(&query.filter, from..=to)).transpose()?;
    let local =
        view.blocks().logs(&query.filter, from..=to).map(|log| Ok(FilterChange::Log { log: log?, removed: false }));
    Ok(upstream.into_iter().flatten().map(|log| Ok(FilterChange::UpstreamLog(log))).chain(local))
}
