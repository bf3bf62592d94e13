//! The ABIs of ERC-20, ERC-721, ERC-1155 and WETH, so that these tokens are decoded without any artifact.

use alloy_json_abi::JsonAbi;

use crate::Contract;

const ERC20: &str = "
    function name() view returns (string)
    function symbol() view returns (string)
    function decimals() view returns (uint8)
    function totalSupply() view returns (uint256)
    function balanceOf(address owner) view returns (uint256)
    function allowance(address owner, address spender) view returns (uint256)
    function transfer(address to, uint256 value) returns (bool)
    function approve(address spender, uint256 value) returns (bool)
    function transferFrom(address from, address to, uint256 value) returns (bool)
    function permit(address owner, address spender, uint256 value, uint256 deadline, uint8 v, bytes32 r, bytes32 s)
    event Transfer(address indexed from, address indexed to, uint256 value)
    event Approval(address indexed owner, address indexed spender, uint256 value)
    error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)
    error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)
    error ERC20InvalidSender(address sender)
    error ERC20InvalidReceiver(address receiver)";

const ERC721: &str = "
    function ownerOf(uint256 tokenId) view returns (address)
    function tokenURI(uint256 tokenId) view returns (string)
    function getApproved(uint256 tokenId) view returns (address)
    function isApprovedForAll(address owner, address operator) view returns (bool)
    function supportsInterface(bytes4 interfaceId) view returns (bool)
    function setApprovalForAll(address operator, bool approved)
    function safeTransferFrom(address from, address to, uint256 tokenId)
    function safeTransferFrom(address from, address to, uint256 tokenId, bytes data)
    event Transfer(address indexed from, address indexed to, uint256 indexed tokenId)
    event Approval(address indexed owner, address indexed approved, uint256 indexed tokenId)
    event ApprovalForAll(address indexed owner, address indexed operator, bool approved)
    error ERC721NonexistentToken(uint256 tokenId)
    error ERC721IncorrectOwner(address sender, uint256 tokenId, address owner)
    error ERC721InsufficientApproval(address operator, uint256 tokenId)
    error ERC721InvalidReceiver(address receiver)";

const ERC1155: &str = "
    function uri(uint256 id) view returns (string)
    function balanceOf(address owner, uint256 id) view returns (uint256)
    function balanceOfBatch(address[] owners, uint256[] ids) view returns (uint256[])
    function safeTransferFrom(address from, address to, uint256 id, uint256 value, bytes data)
    function safeBatchTransferFrom(address from, address to, uint256[] ids, uint256[] values, bytes data)
    event TransferSingle(address indexed operator, address indexed from, address indexed to, uint256 id, uint256 value)
    event TransferBatch(address indexed operator, address indexed from, address indexed to, uint256[] ids, uint256[] values)
    event URI(string value, uint256 indexed id)
    error ERC1155InsufficientBalance(address sender, uint256 balance, uint256 needed, uint256 tokenId)";

const WETH: &str = "
    function deposit() payable
    function withdraw(uint256 value)
    event Deposit(address indexed to, uint256 value)
    event Withdrawal(address indexed from, uint256 value)";

pub(crate) fn contracts() -> impl Iterator<Item = Contract> {
    [("ERC20", ERC20), ("ERC721", ERC721), ("ERC1155", ERC1155), ("WETH", WETH)].into_iter().map(|(name, items)| {
        let abi = JsonAbi::parse(items.trim().lines().map(str::trim)).expect("the built-in ABIs are valid");
        Contract { name: name.into(), abi, ..Contract::default() }
    })
}
