//! The options that have no effect because of what other options say.

use devnode_evm::Hardfork;

use crate::Options;

pub(crate) fn notices(options: &Options) -> Vec<String> {
    let has_interval = options.block_time.is_some_and(|time| !time.is_zero());
    let is_before_london = options.hardfork.is_some_and(|hardfork| hardfork < Hardfork::London);
    let cases = [
        (options.no_mining && has_interval, "--miner.blockTime has no effect with --no-mining"),
        (options.no_mining && options.strict_instamine, "--miner.instamine has no effect with --no-mining"),
        (options.mixed_mining && !has_interval, "--mixed-mining has no effect without --miner.blockTime"),
        (options.random_mnemonic && options.mnemonic.is_some(), "--wallet.random has no effect with --wallet.mnemonic"),
        (options.base_fee.is_some() && is_before_london, "a base fee has no effect before London"),
        (
            options.storage.dump_interval.is_some() && options.storage.dump_state.is_none(),
            "--state-interval has no effect without --state or --dump-state",
        ),
        #[cfg(feature = "fork")]
        (
            (options.fork.block.is_some() || options.fork.chain_id.is_some() || !options.fork.fallback_urls.is_empty())
                && options.fork.url.is_none()
                && !options.fork.offline,
            "the fork's block, chain id and fallback URLs have no effect at the start without --fork.url",
        ),
    ];
    cases.into_iter().filter(|(applies, _)| *applies).map(|(_, notice)| notice.into()).collect()
}

#[cfg(test)]
mod tests {
    use crate::OptionValues;

    #[test]
    fn an_option_that_another_cancels_is_named() {
        let notices = |pairs: &[(&str, &str)]| {
            let mut values = OptionValues::default();
            pairs.iter().for_each(|&(name, value)| values.add(name, value.into()).unwrap());
            values.into_options().unwrap().notices.concat()
        };
        assert!(notices(&[("miner.blockTime", "2"), ("no-mining", "true")]).contains("--no-mining"));
        assert!(notices(&[("mixed-mining", "true")]).contains("--miner.blockTime"));
        assert!(notices(&[("hardfork", "berlin"), ("base-fee", "7")]).contains("London"));
        assert_eq!(notices(&[("miner.blockTime", "2"), ("mixed-mining", "true")]), "");
    }
}
