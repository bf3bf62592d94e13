use alloy_primitives::{Address, U256};
use devnode_state::{HistoricalState, State};

#[test]
fn a_kept_state_is_the_state_that_it_was_given() {
    for seed in 0..20 {
        let (mut random, mut state) = (fastrand::Rng::with_seed(seed), State::default());
        let mut history = vec![(HistoricalState::from(state.clone()), state.root())];
        for _ in 0..200 {
            let (address, number) = (Address::with_last_byte(random.u8(..12)), U256::from(random.u8(..4)));
            match random.u8(..40) {
                0 => state.remove(address),
                1 => state.update(address, |account| account.set_code(number.to_be_bytes_trimmed_vec().into())),
                2 => state.update(address, |account| account.clear_storage()),
                3 => state.update(address, |account| (0..40).for_each(|key| account.set_slot(U256::from(key), number))),
                4..15 => state.update(address, |account| (account.nonce, account.balance) = (number.to(), number)),
                _ => state.update(address, |account| account.set_slot(U256::from(random.u8(..20)), number)),
            }
            .unwrap();
            history.push((history[history.len() - 1].0.delta_encode(state.clone()), state.root()));
        }
        history.iter().for_each(|(kept, root)| assert_eq!(kept.state().root(), *root, "seed {seed}"));
    }
}
