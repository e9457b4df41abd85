using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.DataProtection;

namespace Capsettle.Gateway.Access;

/// <summary>Seals cookies with keys derived from one secret, so that every replica reads them and none needs a key store or a writable disk.</summary>
internal sealed class SessionProtector(byte[] secret) : IDataProtector
{
    private const int NonceBytes = 12,
        TagBytes = 16;

    public IDataProtector CreateProtector(string purpose) =>
        new SessionProtector(
            HKDF.DeriveKey(HashAlgorithmName.SHA256, secret, 32, info: Encoding.UTF8.GetBytes(purpose))
        );

    public byte[] Protect(byte[] plaintext)
    {
        var sealedText = new byte[NonceBytes + TagBytes + plaintext.Length];
        RandomNumberGenerator.Fill(sealedText.AsSpan(0, NonceBytes));
        using var cipher = new AesGcm(secret, TagBytes);
        cipher.Encrypt(
            sealedText.AsSpan(0, NonceBytes),
            plaintext,
            sealedText.AsSpan(NonceBytes + TagBytes),
            sealedText.AsSpan(NonceBytes, TagBytes)
        );
        return sealedText;
    }

    public byte[] Unprotect(byte[] protectedData)
    {
        var plaintext =
            protectedData.Length >= NonceBytes + TagBytes
                ? new byte[protectedData.Length - NonceBytes - TagBytes]
                : throw new CryptographicException("It is too short.");
        using var cipher = new AesGcm(secret, TagBytes);
        cipher.Decrypt(
            protectedData.AsSpan(0, NonceBytes),
            protectedData.AsSpan(NonceBytes + TagBytes),
            protectedData.AsSpan(NonceBytes, TagBytes),
            plaintext
        );
        return plaintext;
    }
}
